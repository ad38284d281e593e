/* Prints the length of the shortest route: route FROM TO
 *
 * cc route.c -o route $(pkg-config --cflags --libs roadq) */
#include <inttypes.h>
#include <roadq.h>
#include <stdio.h>

/* An answer is units / 10^decimals. Dividing as integers keeps the digits that a double loses. */
static void print_number(const struct roadq_answer *answer) {
    int64_t one = 1;
    for (int i = 0; i < answer->decimals; i++)
        one *= 10;
    printf("%" PRId64, answer->units / one);
    if (answer->decimals > 0)
        printf(".%0*" PRId64, answer->decimals, answer->units % one);
    putchar('\n');
}

/* Returns NULL, or why there is no answer. */
static const char *print_route(struct roadq *client, const char *from, const char *to) {
    roadq_begin(client, "route", 2);
    roadq_add_text(client, from);
    roadq_add_text(client, to);
    if (roadq_send(client) != ROADQ_OK || roadq_receive(client) != ROADQ_OK)
        return roadq_message(client);
    const struct roadq_answer *answer = roadq_answer_at(client, 0);
    if (answer->kind == ROADQ_NUMBER)
        print_number(answer);
    else if (answer->kind == ROADQ_NONE)
        puts("unreachable");
    return answer->message;
}

int main(int argc, char **argv) {
    if (argc != 3) {
        fputs("usage: route FROM TO\n", stderr);
        return 2;
    }
    struct roadq *client = roadq_create(NULL); /* $ROADQ_SOCKET, or the default */
    const char *failure = client ? print_route(client, argv[1], argv[2]) : "out of memory";
    if (failure)
        fprintf(stderr, "%s\n", failure);
    roadq_destroy(client);
    return failure != NULL;
}
