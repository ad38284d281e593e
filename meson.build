project(
  'roadq',
  'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>=1.0',
  default_options: ['c_std=gnu11', 'buildtype=release', 'warning_level=2'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-DROADQ_VERSION="@0@"'.format(meson.project_version()),
  '-Wconversion',
  '-Wformat=2',
  '-Wmissing-prototypes',
  '-Wshadow',
  '-Wstrict-prototypes',
  '-Wundef',
  '-Wvla',
  language: 'c',
)
# Clang turns selects into branches on x86, and those of a binary search cannot be predicted.
keep_selects = ['-mllvm', '-x86-cmov-converter=false']
if cc.get_id() == 'clang' and cc.has_multi_arguments(keep_selects)
  add_project_arguments(keep_selects, language: 'c')
endif
if get_option('fuzz')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif

root = include_directories('.')
cjson = dependency('libcjson')
threads = dependency('threads')

subdir('protocol')
subdir('server')
subdir('client')
subdir('server/deploy')
if get_option('tests')
  subdir('tests')
endif
