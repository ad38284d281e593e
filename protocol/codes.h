/* The numbers that callers program against: error codes and exit statuses. */
#pragma once

enum rpc_code {
    RPC_PARSE_ERROR = -32700,
    RPC_INVALID_REQUEST = -32600,
    RPC_UNKNOWN_METHOD = -32601,
    RPC_INVALID_PARAMS = -32602,
    RPC_OK = 0,
    RPC_NO_GRAPH = 1,
    RPC_MISSING_COLUMN = 2,
    RPC_TOO_LARGE = 3,
    RPC_TIMED_OUT = 4,
    RPC_TRY_AGAIN = 5,
};

enum exit_status { STATUS_OK = 0, STATUS_FAILED = 1, STATUS_USAGE = 2, STATUS_NO_DAEMON = 3 };
