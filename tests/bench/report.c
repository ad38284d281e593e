#include "tests/bench/report.h"

#include "server/base/macros.h"
#include "tests/bench/util.h"

#include <stdlib.h>

static const char *row_name;

static int compare_values(const void *left, const void *right) {
    double difference = *(const double *)left - *(const double *)right;
    return (difference > 0) - (difference < 0);
}

double median_of(double *values, size_t count) {
    qsort(values, count, sizeof *values, compare_values);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

void runs_add(struct runs *runs, struct usage usage) {
    runs->each[runs->count++] = usage;
}

double runs_seconds(const struct runs *runs) {
    double values[RUNS_MAX] = {0};
    for (size_t i = 0; i < runs->count; i++)
        values[i] = runs->each[i].seconds;
    return median_of(values, runs->count);
}

double runs_bytes(const struct runs *runs) {
    double most = 0;
    for (size_t i = 0; i < runs->count; i++)
        most = MAX(most, runs->each[i].bytes);
    return most;
}

/* Three significant digits, and never an exponent. */
static const char *rounded(double value) {
    return value < 999.5 ? format("%.3g", value) : format("%.0f", value);
}

static const char *amount(enum unit unit, double value) {
    if (unit == UNIT_BYTES)
        return format("%s MiB", rounded(value / MIB));
    if (unit == UNIT_PER_SECOND)
        return value < 1e6 ? format("%.0f/s", value) : format("%s million/s", rounded(value / 1e6));
    if (unit == UNIT_COUNT)
        return format("%.0f", value);
    static const char *const names[] = {"s", "ms", "µs", "ns"};
    size_t step = 0;
    for (; value < 1 && step + 1 < COUNT_OF(names); step++)
        value *= 1000;
    return format("%s %s", rounded(value), names[step]);
}

void report_suite(const char *title) {
    printf("\n## %s\n\n", title);
    puts("| row | work | roadq | beside | ratio | target | result |");
    puts("| --- | --- | --- | --- | --- | --- | --- |");
}

void report_row(const char *name) {
    row_name = name;
}

void report_figure(struct figure figure) {
    const char *beside = "";
    const char *ratio_text = "";
    const char *target = "";
    const char *result = "";
    double ratio = 0;
    if (figure.beside) {
        ratio = figure.faster > 0 && figure.unit == UNIT_SECONDS ? figure.theirs / figure.ours
                                                                 : figure.ours / figure.theirs;
        beside = format("%s (%s)", amount(figure.unit, figure.theirs), figure.beside);
        ratio_text = format("%s×%s", rounded(ratio), figure.faster > 0 ? " faster" : "");
    }
    if (figure.under > 0) {
        target = format("under %s", amount(figure.unit, figure.under));
        result = figure.ours < figure.under ? "met" : "missed";
    } else if (figure.faster > 0) {
        target = format("%g× faster", figure.faster);
        result = !figure.beside ? "peer not given" : ratio >= figure.faster ? "met" : "missed";
    } else if (figure.within > 0) {
        target = format("within %g×", figure.within);
        result = !figure.beside ? "peer not given" : ratio <= figure.within ? "met" : "missed";
    }
    printf("| %s | %s | %s | %s | %s | %s | %s |\n", row_name, figure.work,
           amount(figure.unit, figure.ours), beside, ratio_text, target, result);
    fflush(stdout);
}

void report_note(const char *work, const char *result) {
    printf("| %s | %s | | | | | %s |\n", row_name, work, result);
    fflush(stdout);
}
