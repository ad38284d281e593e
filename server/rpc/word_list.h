/* "a, b, c", for messages that name what would have been right. A zeroed list is empty. */
#pragma once

#include <stdio.h>
#include <string.h>

struct word_list {
    char text[320];
};

/* What does not fit ends in "...". */
static inline void word_list_add(struct word_list *list, const char *word) {
    size_t length = strlen(list->text);
    if (length >= 3 && strcmp(list->text + length - 3, "...") == 0)
        return;
    size_t room = sizeof list->text - length;
    if ((size_t)snprintf(list->text + length, room, "%s%s", length > 0 ? ", " : "", word) +
            sizeof ", ..." >
        room)
        snprintf(list->text + length, room, ", ...");
}
