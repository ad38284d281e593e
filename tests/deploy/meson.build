names = ['examples', 'install', 'manual', 'metrics', 'openrpc', 'replicas', 'systemd']

# A program that links a sanitized libroadq needs the same flag.
compiler = cc.cmd_array()
if get_option('b_sanitize') != 'none'
  compiler += '-fsanitize=' + get_option('b_sanitize')
endif
settings = ['-DCOMPILER="@0@"'.format(' '.join(compiler))]
foreach place : ['bindir', 'datadir', 'libdir', 'mandir']
  settings += '-DINSTALL_@0@="@1@"'.format(place.to_upper(), get_option('prefix') / get_option(place))
endforeach
settings += '-DINSTALL_PREFIX="@0@"'.format(get_option('prefix'))

route_example = executable(
  'route_example',
  meson.project_source_root() / 'client/examples/route.c',
  include_directories: include_directories('../../client/lib'),
  link_with: libroadq,
)

# link_depends makes `meson test` build what these tests run and install.
deploy_support = static_library(
  'deploy_support',
  files('schema.c', 'tools.c'),
  dependencies: support,
  link_depends: [route_example] + manual_pages,
)
extra = [declare_dependency(compile_args: settings, link_with: deploy_support)]
