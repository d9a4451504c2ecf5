# The script of the web components, for pages of one's own. Part of it comes from the library's
# classes and shaders, so a program writes it. Every export brings a copy too.
if meson.can_run_host_binaries() and get_option('b_sanitize') == 'none'
  custom_target('installed-volumex.js',
    output: 'volumex.js',
    command: [executable('write-script', 'write-script.c', dependencies: core_private_dep), '@OUTPUT@'],
    install: true,
    install_dir: get_option('datadir') / 'volumex/web',
  )
endif
