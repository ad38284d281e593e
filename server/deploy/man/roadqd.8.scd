roadqd(8)

# NAME

roadqd - what-if query server for road networks

# SYNOPSIS

*roadqd* [_option_ ...] [_graph-option_ ...] [_name_=]_file_ ...

*roadqd* *--solve* [*--format* _format_] [_file_]

# DESCRIPTION

*roadqd* loads road networks, builds indexes, and then answers JSON-RPC 2.0 on a
Unix socket, one message a line. Ask it with *roadq*(1). No request changes the
daemon or names a file.

A file is a CSV table with a road in each row, a DIMACS graph, or one of four
contest formats. Each is recognised from its content and may be gzipped. A graph
is named after its file, less the extensions, or by _name_=_file_.

# OPTIONS

*--socket* _path_
	Where to listen. The default is *$ROADQ_SOCKET*, else _roadq.sock_ in
	*$XDG_RUNTIME_DIR*, else in a private folder under the temporary directory.
	A socket passed by systemd takes its place.

*--socket-mode* _mode_
	Who may connect, in octal. The default is 0600.

*--detach*
	Go into the background once the socket accepts, or fail with the load error.

*--log* _file_
	The default is standard error; with *--detach*, the socket's path plus
	_.log_.

*--threads* _n_
	Workers. The default is one for each core.

*--solve*
	Answer a contest file's own queries, from standard input by default, and end.

*--help*, *--version*
	Print the help or the version.

## Limits

Sizes take K, M and G.

*--max-request* _size_
	A request line. The default is 256M.

*--max-answers* _n_
	Answers in a request. The default is 25000000.

*--timeout* _seconds_
	A request, and the wait for requests at a stop. The default is 60.

*--max-connections* _n_
	Connections open at once. The default is 4096.

*--memory* _size_
	Indexes, caches and buffers together. The default is half the memory of the
	machine or the cgroup. An index that does not fit is skipped, which changes
	speed and no answer.

## Graph options

Each holds for the files after it.

*--format* _format_
	csv, dimacs, gruff, escape, highway, thailand or auto.

*--column* _role_=_source_
	Take a role from a header, a position from 1, or another role. An empty
	_source_ leaves it out. The roles are from, to, id, two_way, length,
	reverse_cost, time, closure_cost, upgrade_gain, temperature, opens and
	closes.

*--no-header*
	The table's first row is a road.

*--two-way*
	Every road may be used both ways.

*--day* _n_
	The length of a day, in the unit of time. The default is 86400.

*--decimals* _n_
	The most decimals that a column keeps. The default is 6.

*--nodes* _file_
	Longitudes and latitudes, for GeoJSON.

# SIGNALS

*SIGHUP*
	Reopen the log and read the same files again. The old graphs serve
	meanwhile, and go on serving if that fails.

*SIGTERM*, *SIGINT*
	Finish the requests under way, and stop. A second one drops them.

# THE SYSTEM SERVICE

_roadq.service_ runs the daemon as the user roadq, on the socket of
_roadq.socket_. To serve a table:

```
install -D -m 644 roads.csv /var/lib/roadq/roads.csv
systemctl enable --now roadq
roadq ping --socket /run/roadq.sock
```

Members of the group roadq may connect. *systemctl reload roadq* reads the graphs
again; a change of arguments needs a restart.

# FILES

_/var/lib/roadq_
	The service's graphs.

_/etc/default/roadq_
	The service's arguments, as *ROADQD_ARGS*. The default is _roads.csv_.

_/run/roadq.sock_
	The service's socket.

_/usr/share/roadq/openrpc.json_
	The protocol: every method, parameter, result and error code.

_/usr/share/roadq/haproxy_
	HAProxy configurations for replicas on several machines.

The last two are under _/usr/local_ after an install from source.

# EXIT STATUS

0 for success, 1 for a bad file or socket, and 2 for wrong usage.

# EXAMPLES

```
roadqd --detach roads.csv
roadqd --column time=minutes --day 1440 bus=bus.csv
roadqd --nodes city.co.gz city.gr.gz
```

# SEE ALSO

*roadq*(1), *systemd.socket*(5), *haproxy*(1)
