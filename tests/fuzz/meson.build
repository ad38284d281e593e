# NAME is built from NAME_fuzz.c. Without libFuzzer it is only compiled, so that it cannot rot.
fuzz_targets = {
  'problem': [],
  'request': [],
  'reply': [client_commands],
  'csv': [],
  'dimacs': [],
  'nodes': [],
}

foreach name, extra : fuzz_targets
  source = name + '_fuzz.c'
  if get_option('fuzz')
    executable(name + '_fuzz', source, dependencies: [server] + extra, link_args: '-fsanitize=fuzzer')
  else
    static_library(name + '_fuzz', source, dependencies: [server] + extra)
  endif
endforeach
