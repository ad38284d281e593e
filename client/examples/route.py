#!/usr/bin/env python3
"""Prints the length of the shortest route: route.py FROM TO"""

import json
import os
import socket
import sys
from decimal import Decimal
from typing import Any


def call(path: str, method: str, params: dict[str, object]) -> Any:
    request = {"jsonrpc": "2.0", "id": 1, "method": method, "params": params}
    with socket.socket(socket.AF_UNIX) as connection:
        connection.settimeout(120)
        connection.connect(path)
        connection.sendall(json.dumps(request).encode() + b"\n")
        with connection.makefile("rb") as replies:
            # An int is exact at any size. A float is not, so ask for Decimal.
            reply = json.loads(replies.readline(), parse_float=Decimal)
    if "error" in reply:
        sys.exit(reply["error"]["message"])
    return reply["result"]


def main() -> None:
    path = os.environ.get("ROADQ_SOCKET")
    if not path or len(sys.argv) != 3:
        sys.exit("usage: ROADQ_SOCKET=PATH route.py FROM TO")
    result = call(path, "route", {"queries": [sys.argv[1:]]})
    if "errors" in result:
        sys.exit(result["errors"][0]["message"])
    answer: int | Decimal | None = result["answers"][0]
    print("unreachable" if answer is None else answer)


if __name__ == "__main__":
    main()
