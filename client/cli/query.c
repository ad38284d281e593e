/* The five questions: lines of queries in, lines of answers out. */
#include "client/cli/input.h"
#include "client/cli/output.h"
#include "client/cli/pipeline.h"
#include "client/cli/plain.h"
#include "client/cli/query_line.h"
#include "client/lib/walk.h"

#include <fcntl.h>
#include <inttypes.h>
#include <unistd.h>

/* A batch's size is its count of lines, blank and bad ones included. The daemon takes one request
 * of a connection at a time, and shares it among its cores only if it is some milliseconds' work.
 */
enum { FIRST_LINES = 64, LINES_MAX = 131072, BATCH_BYTES = INPUT_READ_SIZE, PIPE_BYTES = 1 << 20 };

struct stream {
    const struct question *question;
    const char *null_word;
    const char *line_word; /* what a message calls a line */
    bool explains, maps;

    struct input input;
    uint64_t next; /* the first place not yet in a batch */
    uint64_t next_line;

    struct buffer out;
    struct buffer scratch;
    struct faults faults;
    bool failed;
};

static enum supply poll_input(void *state) {
    struct stream *stream = state;
    struct input *input = &stream->input;
    while (input->end - stream->next < BATCH_BYTES / 2 && input_read(input))
        continue;
    return stream->next < input->end ? SUPPLY_READY : input->ended ? SUPPLY_ENDED : SUPPLY_WAITING;
}

static void fill_batch(void *state, struct batch *batch, size_t limit) {
    struct stream *stream = state;
    const struct input *input = &stream->input;
    size_t fields = stream->question->fields;
    uint64_t place = batch->start = stream->next;
    uint64_t stop = input->end - place < BATCH_BYTES ? input->end : place + BATCH_BYTES;
    batch->size = batch->queries = 0;
    batch->has_bad_lines = false;
    buffer_add_text(&batch->text, "\"queries\":[");
    while (place < stop && batch->size < limit) {
        struct json_span text = {input_at(input, place), stop - place};
        size_t count = plain_lines_read(&batch->text, &text, fields, limit - batch->size);
        place = stop - text.length;
        batch->queries += count;
        batch->size += count;
        if (count > 0)
            continue;
        enum line_kind kind = query_line_read(&batch->text, input_line(input, &place), fields);
        batch->queries += kind == LINE_READ;
        batch->has_bad_lines |= kind != LINE_READ && kind != LINE_BLANK;
        batch->size++;
    }
    request_close_list(&batch->text, "]");
    batch->end = stream->next = place;
    batch->first_line = stream->next_line;
    stream->next_line += batch->size;
}

static void rewind_input(void *state, const struct batch *batch) {
    struct stream *stream = state;
    stream->next = batch->start;
    stream->next_line = batch->first_line;
}

static void add_error(struct stream *stream, uint64_t line_number, const char *cause) {
    complain("%s %" PRIu64 ": %s", stream->line_word, line_number, cause);
    buffer_add_text(&stream->out, "error");
    stream->failed = true;
}

static void add_answer(struct stream *stream, struct json_span answer, struct json_span detail) {
    struct buffer *out = &stream->out;
    if (!span_is_number(answer)) {
        buffer_add_text(out, stream->null_word);
    } else if (!stream->explains && !stream->maps) {
        buffer_add_span(out, answer);
    } else if (detail.length == 0 || detail.text[0] != '{') {
        die_of_odd_reply(detail);
    } else if (stream->maps) {
        buffer_add_span(out, detail);
    } else {
        struct json_cursor members = json_cursor_over(detail);
        members.at++;
        buffer_add_text(out, "{\"answer\":");
        buffer_add_span(out, answer);
        buffer_add_text(out, json_peek(&members) == '}' ? "" : ",");
        buffer_add(out, members.at, (size_t)(members.end - members.at));
    }
}

/* Reads the batch's lines again, to tell which of them each answer belongs to. */
static void add_line_by_line(struct stream *stream, const struct batch *batch,
                             const struct reply *reply) {
    struct walk answers = walk_over(reply->answers);
    struct walk details = walk_over(reply->details);
    size_t position = 0;
    uint64_t number = batch->first_line;
    for (uint64_t place = batch->start; place < batch->end; number++) {
        struct json_span line = input_line(&stream->input, &place);
        stream->scratch.length = 0;
        enum line_kind kind = query_line_read(&stream->scratch, line, stream->question->fields);
        if (kind == LINE_BLANK)
            continue;
        if (kind != LINE_READ) {
            add_error(stream, number, line_problem(kind, line, stream->question->shape).text);
        } else if (reply->code != RPC_OK) {
            add_error(stream, number, reply_text(reply->message).text);
        } else {
            walk_next(&answers);
            walk_next(&details);
            const struct fault *fault = faults_at(&stream->faults, position);
            if (fault)
                add_error(stream, number, fault_text(fault, position, line).text);
            else
                add_answer(stream, answers.value, details.value);
            position++;
        }
        buffer_add_text(&stream->out, "\n");
    }
}

static void print_batch(void *state, const struct batch *batch, const struct reply *reply) {
    struct stream *stream = state;
    if (reply->code == RPC_OK && !(reply_is_list(reply, batch->queries) &&
                                   faults_read(&stream->faults, reply, NULL, batch->queries)))
        die_of_odd_reply(reply->result);
    if (reply->count == 0 || reply->spaced || reply->errors.text || batch->has_bad_lines ||
        stream->explains || stream->maps) {
        add_line_by_line(stream, batch, reply);
    } else {
        plain_answers_write(&stream->out, reply->answers, '\n', stream->null_word);
        buffer_add_text(&stream->out, "\n");
    }
    output_flush(&stream->out);
    input_release(&stream->input, batch->end);
}

/* The values on the command line, as the lines that would ask the same. */
static struct buffer lines_of_words(const struct session *session) {
    const struct options *options = session->options;
    const struct question *question = &session->method->question;
    if (options->word_count % question->fields != 0)
        die(STATUS_USAGE, "each %s query is %s, so give a multiple of %zu values, not %zu",
            session->method->name, question->shape, question->fields, options->word_count);
    struct buffer lines = {0};
    struct buffer query = {0};
    for (size_t i = 0; i < options->word_count;) {
        query.length = 0;
        buffer_add_text(&query, "[");
        for (size_t end = i + question->fields; i < end; i++)
            query_field_add(&query, span_of(options->words[i]));
        request_close_list(&query, "]");
        require_memory(&query);
        query_line_write(&lines, (struct json_span){query.bytes, query.length});
    }
    buffer_free(&query);
    return lines;
}

enum exit_status query_run(struct session *session) {
    const struct options *options = session->options;
    const struct question *question = &session->method->question;
    const char *given = options->given[OPTION_GIVEN];
    bool backward = given && strcmp(given, question->backward) == 0;
    struct stream stream = {
        .question = question,
        .null_word = backward ? question->backward_null : "unreachable",
        .line_word = options->word_count > 0 ? "query" : "line",
        .explains = options->given[OPTION_EXPLAIN],
        .maps = options->given[OPTION_GEOJSON],
        .next_line = 1,
    };
    if (options->word_count > 0) {
        input_init_with(&stream.input, lines_of_words(session));
    } else {
        input_init(&stream.input, "-");
        /* A pipe holds less than one batch unless asked. This fails harmlessly on anything else. */
        fcntl(STDIN_FILENO, F_SETPIPE_SZ, PIPE_BYTES);
        fcntl(STDOUT_FILENO, F_SETPIPE_SZ, PIPE_BYTES);
    }
    pipeline_run(session, &(struct job){.state = &stream,
                                        .first_size = FIRST_LINES,
                                        .size_min = 1,
                                        .size_max = LINES_MAX,
                                        .input = stream.input.descriptor,
                                        .poll = poll_input,
                                        .fill = fill_batch,
                                        .rewind = rewind_input,
                                        .take = print_batch});
    input_finish(&stream.input);
    buffer_free(&stream.out);
    buffer_free(&stream.scratch);
    faults_finish(&stream.faults);
    return stream.failed ? STATUS_FAILED : STATUS_OK;
}
