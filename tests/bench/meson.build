bench = executable(
  'bench',
  files(
    'answers.c',
    'city_inputs.c',
    'city_suite.c',
    'connection.c',
    'csv_suite.c',
    'daemon.c',
    'explain_suite.c',
    'input.c',
    'load_suite.c',
    'main.c',
    'peer.c',
    'plain.c',
    'problem_inputs.c',
    'problems_suite.c',
    'process.c',
    'report.c',
    'roads.c',
    'soak_input.c',
    'soak_suite.c',
    'streets.c',
    'util.c',
  ),
  dependencies: [protocol, cjson, threads, cc.find_library('m')],
)

# No time is judged here: only that a row runs, and that it notices a peer which disagrees.
if get_option('b_sanitize') == 'none'
  test('right_answers', bench, args: ['--runs', '1', 'gruff'], suite: 'bench',
    env: test_environment, timeout: 600)
  test('wrong_answers', find_program('sh'), suite: 'bench', env: test_environment, timeout: 600,
    args: [
      '-c', 'said=$("$0" --peer thailand=cat thailand 2>&1) && exit 1; echo "$said" | grep "wrong answer 1"',
      bench,
    ])
endif
