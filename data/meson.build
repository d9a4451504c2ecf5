install_data('org.volumex.Viewer.desktop', install_dir: get_option('datadir') / 'applications')
install_data('org.volumex.Viewer.xml', install_dir: get_option('datadir') / 'mime/packages')
install_subdir('icons', install_dir: get_option('datadir'))
install_man('man/volumex.1', 'man/volumex-viewer.1')

subdir('glade')
subdir('po')
subdir('web')
if build_gir
  subdir('python')
endif
