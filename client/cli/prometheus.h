/* The result of `stats` in Prometheus's text format. */
#pragma once

#include "client/lib/buffer.h"

/* Every counter and gauge is written under its own name, so a new one needs no change here. */
void prometheus_write(struct buffer *out, struct json_span stats);
