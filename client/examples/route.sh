#!/bin/sh
# Prints the reply to one route query: route.sh FROM TO
set -eu

quoted() {
    printf '"%s"' "$(printf %s "$1" | sed 's/["\\]/\\&/g')"
}

# socat passes the digits untouched, and "numbers":"string" keeps them safe from whatever reads
# them next, such as jq 1.6. Without -t, socat would wait only half a second for the reply.
query="[$(quoted "${1:?the first node}"),$(quoted "${2:?the second node}")]"
printf '{"jsonrpc":"2.0","id":1,"method":"route","params":{"queries":[%s],"numbers":"string"}}\n' \
    "$query" | socat -t 120 - "UNIX-CONNECT:${ROADQ_SOCKET:?the path of the socket}"
