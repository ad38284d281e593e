scdoc = find_program('scdoc', native: true)
manual_pages = []
foreach page : ['roadq.1', 'roadqd.8']
  manual_pages += custom_target(
    page,
    input: 'man' / page + '.scd',
    output: page,
    command: scdoc,
    feed: true,
    capture: true,
    install: true,
    install_dir: get_option('mandir') / 'man' + page.split('.')[1],
  )
endforeach

completions = get_option('datadir') / 'bash-completion/completions'
install_data('completion.bash', rename: 'roadq', install_dir: completions)
install_symlink('roadqd', pointing_to: 'roadq', install_dir: completions)

# systemd looks in lib under /usr and /usr/local, whatever libdir is.
configure_file(
  input: 'systemd/roadq.service.in',
  output: 'roadq.service',
  configuration: {'bindir': get_option('prefix') / get_option('bindir')},
  install_dir: 'lib/systemd/system',
)
install_data('systemd/roadq.socket', install_dir: 'lib/systemd/system')
install_data('systemd/roadq.sysusers', rename: 'roadq.conf', install_dir: 'lib/sysusers.d')

shared = get_option('datadir') / 'roadq'
install_data(meson.project_source_root() / 'protocol/openrpc.json', install_dir: shared)
install_data('haproxy/caller.cfg', 'haproxy/server.cfg', install_dir: shared / 'haproxy')
