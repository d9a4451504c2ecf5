docs = get_option('docs').require(build_gir,
  error_message: 'the reference is made from introspection data')
gi_docgen = find_program('gi-docgen', required: docs.disable_auto_if(meson.is_subproject()))
if not gi_docgen.found()
  subdir_done()
endif

documented_widget_gir = custom_target(
  input: [core_gir[0], widget_gir[0]],
  output: 'VolumexGtk-1.0.gir',
  command: [python, files('mirror_docs.py'), '@INPUT@', '@OUTPUT@'],
)
references = {
  'Volumex-1.0': [core_gir[0], 'Medical volume rendering with GObject, with or without a display',
    'Gio-2.0', 'Streams and asynchronous calls', 'https://docs.gtk.org/gio/'],
  'VolumexGtk-1.0': [documented_widget_gir, 'Medical volume rendering widgets for GTK 3',
    'Gtk-3.0', 'The GTK toolkit', 'https://docs.gtk.org/gtk3/'],
}
foreach name, reference : references
  settings = configure_file(input: 'reference.toml.in', output: name + '.toml', configuration: {
    'VERSION': meson.project_version(),
    'DESCRIPTION': reference[1],
    'BASE': reference[2],
    'BASE_DESCRIPTION': reference[3],
    'BASE_URL': reference[4],
  })
  custom_target(name + '-reference',
    input: reference[0],
    output: name,
    command: [gi_docgen, 'generate', '--quiet', '--no-namespace-dir',
      get_option('werror') ? '--fatal-warnings' : [],
      '--config', settings,
      '--content-dir', meson.current_source_dir(),
      '--add-include-path', build_dir / 'core',
      '--output-dir', '@OUTPUT@', '@INPUT@'],
    depend_files: files('urlmap.js'),
    install: true,
    install_dir: get_option('datadir') / 'doc/volumex-1',
  )
endforeach
