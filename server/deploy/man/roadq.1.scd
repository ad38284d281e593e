roadq(1)

# NAME

roadq - ask what-if questions about a road network

# SYNOPSIS

*roadq* _command_ [_option_ ...] [_value_ ...]

# DESCRIPTION

*roadq* sends queries to a running *roadqd*(8) and prints the exact answers.
*roadq* _command_ *--help* gives one command's options and examples.

# QUESTIONS

*closure* [_limit_ ...]
	The cost of closing every road on some trip from *--from* to *--to* that is
	no longer than _limit_. With *--given budget*: the highest limit at which
	the cost steps up and stays within each budget.

*upgrade* [_k_ ...]
	The least time from *--from* to *--to* after _k_ upgrades. With
	*--given time*: the fewest upgrades that reach each target time.

*curfew* [_from_ _to_ _time_ ...]
	How long a trip takes, waits included, when roads keep daily hours. _time_
	is the departure, as a number or HH:MM[:SS]. With *--given arrival*: how
	long before _time_ one must leave.

*heat* [_from_ _to_ ...]
	The least sum of length times temperature.

*route* [_from_ _to_ ...]
	The least length, or time.

With no values, queries come from standard input, one a line, and are answered
as they arrive. Fields are split by tabs, else commas, else spaces, and may be
quoted as in CSV.

Each query gets one line of output, in order: the number; *unreachable*; *none*
where nothing meets a budget or a target time; or *error*, with the line and the
cause on standard error.

If the connection breaks, *roadq* reconnects and sends the unanswered queries
again, up to 8 times in a row. Every query is answered once. If the daemon was
reloaded meanwhile, or another replica answers, the later answers come from its
graphs.

# OTHER COMMANDS

*matrix* _sources-file_ _targets-file_
	Print *route* from every source to every target, as CSV. Each file has one
	node a line, and one of them may be *-* for standard input.

*curve* closure|upgrade
	Print cost against limit, or time against upgrades, as CSV.

*sample* _method_ _count_
	Print random valid queries for one of the five questions.

*bench* _method_
	Put the daemon under load, and measure its speed.

*call*
	Pass JSON-RPC lines from standard input, and print the replies.

*info*
	Print the daemon's graphs, indexes and limits, as JSON.

*stats*
	Print its counters and latencies, as JSON.

*ping*
	Print *pong* if it answers.

*reload*
	Have it read its files again, and wait for the outcome. After a failure the
	old graphs go on serving.

*stop*
	Stop it, and wait until it has gone.

*reload* and *stop* signal the daemon, so they need its user or root. Through a
proxy or from another container they refuse.

# OPTIONS

Options may stand anywhere. Put *--* before a value that starts with a hyphen
and is not a number.

*--socket* _path_
	The daemon's socket. The default is the one that *roadqd*(8) would choose.

*--timeout* _seconds_
	The longest silence to wait through: 120 by default, 0 for no limit.

*--graph* _name_
	The graph to ask, where several are loaded.

*--from* _node_, *--to* _node_
	The ends for *closure* and *upgrade*, where the file gives none.

*--by* length|time
	What *closure* and *route* measure.

*--given* budget|time|arrival
	Ask *closure*, *upgrade* or *curfew* backwards.

*--explain*
	Print each answer as JSON, with its roads.

*--geojson*
	Print each answer's roads as GeoJSON. The daemon needs *--nodes*.

*--heat*
	For *matrix*: answer *heat* in place of *route*.

*--plot*
	For *curve*: draw it in the terminal.

*--seed* _n_
	For *sample* and *bench*: the same seed gives the same queries.

*--prometheus*
	For *stats*: print Prometheus's text format.

*--help*, *--version*
	Print the help or the version.

## For bench

*--connections* _n_
	Each keeps one request in flight. The default is 1.

*--batch* _n_
	Queries in each request. The default is 1000.

*--duration* _seconds_
	How long to send for. The default is 5.

*--rate* _n_
	Requests a second in all. Latency then counts from when a request was due.

*--queries* _file_
	Replay these, in place of random ones.

*--json*
	Print the summary as one object.

# ENVIRONMENT

*ROADQ_SOCKET*
	The socket, where *--socket* is not given. The system service listens on
	_/run/roadq.sock_.

# EXIT STATUS

*0*
	Success. *unreachable* and *none* are answers.

*1*
	A bad file, a failed query, a refused request or a failed reload.

*2*
	Wrong usage.

*3*
	No daemon to reach, or it was lost before it had answered everything.

# EXAMPLES

```
roadqd --detach roads.csv
roadq route --by time Station 'Post Office'
roadq closure --from Station --to Market --given budget 5000
roadq sample curfew 1000 | roadq curfew
roadq stop
```

# SEE ALSO

*roadqd*(8)
