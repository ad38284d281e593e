cmocka = dependency('cmocka')

test_environment = environment({
  'ROADQ_BUILD': meson.project_build_root(),
  'ROADQ_SOURCE': meson.project_source_root(),
  'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
  'TSAN_OPTIONS': 'halt_on_error=1',
})

support_sources = []
subdir('support')
subdir('reference')
support = declare_dependency(
  link_with: static_library('support', support_sources, dependencies: [server, cmocka]),
  dependencies: [server, cmocka],
)

# Each folder lists its programs in `names`; NAME is built from NAME_test.c, and may link `extra`.
foreach folder : [
  'unit/protocol',
  'unit/base',
  'unit/formats',
  'unit/paths',
  'unit/engines',
  'unit/rpc',
  'client',
  'e2e',
  'deploy',
]
  extra = []
  subdir(folder)
  suite = folder.split('/')[-1]
  foreach name : names
    program = executable(
      '@0@_@1@_test'.format(suite, name),
      folder / name + '_test.c',
      dependencies: [support] + extra,
    )
    test(name, program, suite: suite, env: test_environment, depends: [roadq, roadqd], timeout: 900)
  endforeach
endforeach

subdir('bench')
subdir('fuzz')
