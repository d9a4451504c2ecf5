if get_option('glade').disabled()
  subdir_done()
endif

# Without Glade's headers the catalog names the widget library itself. Paths must then be typed, and
# the older names of properties stay in sight, since nothing would move their values to the new.
gladeui_dep = dependency('gladeui-2.0', version: '>= 3.38', required: get_option('glade'))
catalog = {
  'LIBRARY': 'volumex-gtk3-1',
  'INIT': 'vlx_gtk_init',
  'PATH_EDITOR': '',
  'READER': '',
  'OLDER_NAME': 'ignore="True"',
}
if gladeui_dep.found()
  # It lies beside the libraries, so Glade finds it wherever it would find them.
  programs += shared_module('volumex-glade-1', 'vlx-glade.c',
    dependencies: [volumex_gtk_dep, gladeui_dep], install: true)
  catalog = {
    'LIBRARY': 'volumex-glade-1',
    'INIT': 'vlx_glade_init',
    'PATH_EDITOR':
      '<create-editor-property-function>vlx_glade_create_editor</create-editor-property-function>',
    'READER': '<read-widget-function>vlx_glade_read_widget</read-widget-function>',
    'OLDER_NAME': 'ignore="True" visible="False"',
  }
endif

configure_file(input: 'volumex.xml.in', output: 'volumex.xml', configuration: catalog,
  install_dir: get_option('datadir') / 'glade/catalogs')
install_subdir('icons/hicolor', install_dir: get_option('datadir') / 'glade/pixmaps')
