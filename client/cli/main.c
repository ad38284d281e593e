#include "client/cli/commands.h"
#include "client/cli/output.h"
#include "client/cli/session.h"
#include "client/lib/walk.h"
#include "protocol/text.h"

static const struct command *take_command(struct options *options) {
    if (options->word_count == 0)
        return NULL;
    const char *name = *options->words++;
    options->word_count--;
    if (strcmp(name, "help") == 0) {
        options->given[OPTION_HELP] = "";
        return take_command(options);
    }
    const struct command *command = command_find(name);
    if (!command)
        die(STATUS_USAGE, "unknown command \"%s\"; see roadq --help",
            text_excerpt(name, strlen(name)).text);
    return command;
}

/* The question that the command asks, if any. */
static const struct command *find_method(const struct command *command,
                                         const struct options *options) {
    if (command->run == matrix_run)
        return command_find(options->given[OPTION_HEAT] ? "heat" : "route");
    if (!command->names_method)
        return command->question.fields ? command : NULL;
    const char *name = options->words[0];
    const struct command *method = command_find(name);
    if (!method || !method->question.fields)
        die(STATUS_USAGE, "unknown method \"%s\"; see roadq %s --help",
            text_excerpt(name, strlen(name)).text, command->name);
    return method;
}

/* JSON cannot carry other bytes, and a name with stand-ins for them might be another node's. */
static void require_utf8(const char *word) {
    if (word && !utf8_is_valid(word, strlen(word)))
        die(STATUS_USAGE, "\"%s\" is not UTF-8; give names and values in UTF-8",
            text_excerpt(word, strlen(word)).text);
}

static void check_question(const struct command *method, const struct options *options) {
    require_utf8(options->given[OPTION_GRAPH]);
    require_utf8(options->given[OPTION_FROM]);
    require_utf8(options->given[OPTION_TO]);
    options_restrict(options, method->options | ~QUESTION_OPTIONS, method->name);
    options_require_either(options, OPTION_BY, "length", "time");
    options_require_either(options, OPTION_GIVEN, method->question.forward,
                           method->question.backward);
    if (options->given[OPTION_EXPLAIN] && options->given[OPTION_GEOJSON])
        die(STATUS_USAGE, "give --explain or --geojson, not both");
}

static enum exit_status run(const struct command *command, const struct options *options) {
    if (!command)
        die(STATUS_USAGE, "give a command, such as route or info; see roadq --help");
    options_restrict(options, command->options | COMMON_OPTIONS, command->name);
    if (command->word_count >= 0 && options->word_count != (size_t)command->word_count)
        die(STATUS_USAGE, "%s takes %s; see roadq %s --help", command->name,
            command->usage ? command->usage : "no values", command->name);
    struct session session = {.options = options, .method = find_method(command, options)};
    if (session.method)
        check_question(session.method, options);
    for (size_t i = 0; command == session.method && i < options->word_count; i++)
        require_utf8(options->words[i]);
    session_init_connection(&session, &session.connection);
    enum exit_status status = command->run(&session);
    connection_finish(&session.connection);
    return status;
}

int main(int count, char **arguments) {
    output_begin();
    struct options options = options_parse(count, arguments);
    const struct command *command = take_command(&options);
    enum exit_status status = STATUS_OK;
    if (options.given[OPTION_HELP])
        command_describe(command);
    else if (options.given[OPTION_VERSION])
        output_format("roadq %s\n", ROADQ_VERSION);
    else
        status = run(command, &options);
    output_end();
    return (int)status;
}
