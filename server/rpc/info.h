/* Telling what is loaded: `info`, and the same facts for the log. */
#pragma once

#include "server/catalog/catalog.h"

/* Each graph's size, the questions that it answers, and its indexes. */
void info_log_catalog(const struct catalog *catalog);
