#include "client/lib/roadq.h"

#include "client/lib/connection.h"
#include "client/lib/walk.h"
#include "protocol/codes.h"
#include "protocol/number.h"

#include <stdlib.h>

struct sent_request {
    struct request request; /* first, so that the connection's queue is a list of these */
    struct buffer text;
    bool is_batch;
    size_t count;
};

/* The batch being built. */
struct draft {
    bool begun;
    struct buffer method; /* a C string */
    struct buffer params; /* members, each followed by a comma */
    struct buffer queries;
    size_t fields;
    size_t added;
    const char *slip; /* the first misuse */
};

struct roadq {
    struct connection connection;
    int64_t last_id;
    struct draft draft;

    struct buffer answers; /* struct roadq_answer */
    struct faults faults;
    const char *result;
    int refusal_code;

    char path[];
};

struct roadq *roadq_create(const char *socket_path) {
    size_t path_size = socket_path ? strlen(socket_path) + 1 : 0;
    struct roadq *client = calloc(1, sizeof *client + path_size);
    if (client)
        connection_init(&client->connection,
                        socket_path ? memcpy(client->path, socket_path, path_size) : NULL);
    return client;
}

static void request_destroy(struct sent_request *request) {
    buffer_free(&request->text);
    free(request);
}

static void drop_requests(struct roadq *client) {
    for (struct request *request = client->connection.oldest, *next; request; request = next) {
        next = request->next;
        request_destroy((struct sent_request *)request);
    }
    connection_abandon(&client->connection);
}

static void draft_finish(struct draft *draft) {
    buffer_free(&draft->method);
    buffer_free(&draft->params);
    buffer_free(&draft->queries);
    *draft = (struct draft){0};
}

void roadq_destroy(struct roadq *client) {
    if (!client)
        return;
    drop_requests(client);
    connection_finish(&client->connection);
    draft_finish(&client->draft);
    buffer_free(&client->answers);
    faults_finish(&client->faults);
    free(client);
}

void roadq_set_timeout(struct roadq *client, int milliseconds) {
    client->connection.timeout_ms = milliseconds;
}

void roadq_set_retries(struct roadq *client, int count) {
    client->connection.retries = count;
}

enum roadq_status roadq_connect(struct roadq *client) {
    return connection_open(&client->connection);
}

const char *roadq_message(const struct roadq *client) {
    return client->connection.message;
}

static bool require(struct draft *draft, bool condition, const char *slip) {
    if (!condition && !draft->slip)
        draft->slip = slip;
    return condition;
}

static bool require_text(struct draft *draft, const char *text) {
    return require(draft, text && utf8_is_valid(text, strlen(text)),
                   "a string is NULL, or is not UTF-8");
}

/* A line end would cut the request in two, and in valid JSON it can only be white space. */
static void add_json(struct draft *draft, struct buffer *text, const char *json) {
    struct json_span value = {0};
    if (!require(draft, json && walk_validate(json, strlen(json), &value),
                 "a parameter is not valid JSON"))
        return;
    char *out = buffer_room(text, value.length);
    for (size_t i = 0; out && i < value.length; i++)
        text->bytes[text->length++] = (char)(value.text[i] == '\n' ? ' ' : value.text[i]);
}

/* What was given outside a batch was meant for the next request, which would answer another
 * question without it. Forgets it, and returns the slip, or NULL if there is none. */
static const char *take_strays(struct draft *draft) {
    if (draft->begun || (draft->params.length == 0 && draft->added == 0 && !draft->slip))
        return NULL;
    draft_finish(draft);
    return "a parameter or a field was given outside a batch; give it after roadq_begin";
}

void roadq_begin(struct roadq *client, const char *method, size_t fields) {
    struct draft *draft = &client->draft;
    const char *slip = take_strays(draft);
    draft_finish(draft);
    *draft = (struct draft){.begun = true, .fields = fields, .slip = slip};
    if (require_text(draft, method) && require(draft, fields > 0, "a query needs a field or more"))
        buffer_add(&draft->method, method, strlen(method) + 1);
}

void roadq_set_text(struct roadq *client, const char *name, const char *text) {
    if (require_text(&client->draft, name) && require_text(&client->draft, text))
        request_add_text(&client->draft.params, name, text);
}

void roadq_set_json(struct roadq *client, const char *name, const char *json) {
    struct draft *draft = &client->draft;
    if (!require_text(draft, name))
        return;
    request_add_name(&draft->params, name);
    add_json(draft, &draft->params, json);
    buffer_add_text(&draft->params, ",");
}

static void open_field(struct draft *draft) {
    if (draft->fields > 1 && draft->added % draft->fields == 0)
        buffer_add_text(&draft->queries, "[");
}

static void close_field(struct draft *draft) {
    draft->added++;
    bool ends_array = draft->fields > 1 && draft->added % draft->fields == 0;
    buffer_add_text(&draft->queries, ends_array ? "]," : ",");
}

void roadq_add_number(struct roadq *client, int64_t units, int decimals) {
    struct draft *draft = &client->draft;
    if (!require(draft, decimals >= 0 && decimals <= NUMBER_DECIMALS_MAX,
                 "a number must have from 0 to 18 decimals"))
        return;
    open_field(draft);
    buffer_add_number(&draft->queries, units, decimals);
    close_field(draft);
}

void roadq_add_text(struct roadq *client, const char *text) {
    struct draft *draft = &client->draft;
    if (!require_text(draft, text))
        return;
    open_field(draft);
    buffer_add_quoted(&draft->queries, text, strlen(text));
    close_field(draft);
}

/* Takes over the text of `made`, which is a request for the latest id but for its ending. */
static enum roadq_status submit(struct roadq *client, struct sent_request made, const char *slip) {
    struct connection *connection = &client->connection;
    buffer_add_text(&made.text, "}\n");
    enum roadq_status status =
        slip ? connection_fail(connection, ROADQ_MISUSE, "%s", slip) : connection_open(connection);
    struct sent_request *request =
        status == ROADQ_OK && !made.text.failed ? malloc(sizeof *request) : NULL;
    if (!request) {
        buffer_free(&made.text);
        return status != ROADQ_OK
                   ? status
                   : connection_fail(connection, ROADQ_NO_MEMORY, "out of memory for a request");
    }
    *request = made;
    request->request =
        (struct request){.id = client->last_id, .line = {made.text.bytes, made.text.length}};
    connection_send(connection, &request->request);
    return ROADQ_OK;
}

enum roadq_status roadq_send(struct roadq *client) {
    struct draft *draft = &client->draft;
    struct sent_request made = {.is_batch = true};
    made.text.failed = draft->method.failed || draft->params.failed || draft->queries.failed;
    if (require(draft, draft->begun, "call roadq_begin first") && !draft->slip &&
        !made.text.failed &&
        require(draft, draft->added % draft->fields == 0, "the last query lacks a field")) {
        made.count = draft->added / draft->fields;
        request_open(&made.text, ++client->last_id, draft->method.bytes);
        buffer_add_text(&made.text, "{");
        buffer_add(&made.text, draft->params.bytes, draft->params.length);
        buffer_add_text(&made.text, "\"queries\":[");
        buffer_add(&made.text, draft->queries.bytes, draft->queries.length);
        request_close_list(&made.text, "]}");
    }
    enum roadq_status status = submit(client, made, draft->slip);
    draft_finish(draft);
    return status;
}

enum roadq_status roadq_send_raw(struct roadq *client, const char *method, const char *params) {
    struct draft checks = {.slip = take_strays(&client->draft)};
    struct sent_request made = {0};
    if (require_text(&checks, method)) {
        request_open(&made.text, ++client->last_id, method);
        add_json(&checks, &made.text, params ? params : "{}");
    }
    return submit(client, made, checks.slip);
}

static bool read_answer(struct json_span value, const struct fault *fault,
                        struct roadq_answer *answer) {
    *answer = (struct roadq_answer){.kind = fault ? ROADQ_ERROR : ROADQ_NONE};
    if (fault) {
        answer->reason = fault->reason;
        answer->message = fault->message;
    }
    if (fault || json_span_is(value, "null"))
        return true;
    if (value.text[0] == '"') /* as "numbers":"string" writes it */
        value = (struct json_span){value.text + 1, value.length - 2};
    answer->kind = ROADQ_NUMBER;
    if (number_parse_plain(value.text, value.length, &answer->units))
        return true;
    struct decimal number;
    if (!decimal_parse(value.text, value.length, '.', &number))
        return false;
    answer->decimals = decimal_places(&number);
    if (answer->decimals > NUMBER_DECIMALS_MAX ||
        !decimal_scale(&number, answer->decimals, ROUND_DOWN, &answer->units))
        return false;
    answer->units = number.negative ? -answer->units : answer->units;
    return true;
}

static enum roadq_status read_answers(struct roadq *client, const struct reply *reply,
                                      size_t count) {
    struct faults *faults = &client->faults;
    struct roadq_answer *answers = (void *)buffer_room(&client->answers, count * sizeof *answers);
    bool valid = answers && reply->answers.text && reply->count == count &&
                 faults_read(faults, reply, NULL, count);
    struct walk walk = walk_over(reply->answers);
    for (size_t i = 0; valid && walk_next(&walk); i++)
        valid = read_answer(walk.value, faults_at(faults, i), &answers[i]);
    if (valid) {
        client->answers.length = count * sizeof *answers;
        return ROADQ_OK;
    }
    bool out_of_memory = !answers || faults->entries.failed || faults->positions.failed;
    faults_finish(faults);
    if (out_of_memory)
        return connection_fail(&client->connection, ROADQ_NO_MEMORY, "out of memory for answers");
    return connection_fail(&client->connection, ROADQ_BAD_REPLY,
                           "the daemon's reply is not an exact answer for each of %zu queries",
                           count);
}

enum roadq_status roadq_receive(struct roadq *client) {
    struct connection *connection = &client->connection;
    struct sent_request *request = (struct sent_request *)connection->oldest;
    client->answers.length = 0;
    client->result = NULL;
    client->refusal_code = RPC_OK;
    if (!request)
        return connection_fail(connection, ROADQ_MISUSE, "no request is waiting for a reply");
    struct reply reply;
    enum roadq_status status = connection_receive(connection, -1, &reply);
    if (status == ROADQ_OK) {
        if (reply.code != RPC_OK) {
            client->refusal_code = reply.code;
            walk_printable(connection->message, sizeof connection->message, reply.message);
            status = ROADQ_REFUSED;
        } else if (request->is_batch) {
            status = read_answers(client, &reply, request->count);
        }
        request_destroy(request);
    }
    if (status == ROADQ_OK) {
        /* The terminator takes the place of a byte of the envelope, which is done with. */
        ((char *)reply.result.text)[reply.result.length] = '\0';
        client->result = reply.result.text;
    } else if (status != ROADQ_REFUSED && status != ROADQ_TIMED_OUT) {
        drop_requests(client);
    }
    return status;
}

const struct roadq_answer *roadq_answer_at(const struct roadq *client, size_t index) {
    const struct roadq_answer *answers = (const void *)client->answers.bytes;
    return index < client->answers.length / sizeof *answers ? answers + index : NULL;
}

const char *roadq_result(const struct roadq *client) {
    return client->result;
}

int roadq_refusal_code(const struct roadq *client) {
    return client->refusal_code;
}
