install_data('org.volumex.Viewer.desktop', install_dir: get_option('datadir') / 'applications')
install_subdir('icons', install_dir: get_option('datadir'))

subdir('po')
if build_gir
  subdir('python')
endif
