# All but main(), so that the tests can run the application in their own process.
viewer_static = static_library('viewer',
  'application.c',
  'controls.c',
  'dialogs.c',
  'figures.c',
  'handles.c',
  'label-looks.c',
  'labels-page.c',
  'load.c',
  'look-page.c',
  'shapes-page.c',
  'window-files.c',
  'window.c',
  gnome.compile_resources('viewer-resources', 'viewer.gresource.xml', c_name: 'viewer'),
  c_args: ['-DVIEWER_VERSION="@0@"'.format(meson.project_version())],
  dependencies: [volumex_gtk_dep, demo_common_dep],
)
viewer_dep = declare_dependency(link_whole: viewer_static, include_directories: '.',
  dependencies: [volumex_gtk_dep, demo_common_dep])
viewer_exe = executable('volumex-viewer', 'main.c', dependencies: viewer_dep,
  link_depends: dicom_helper, install: true)
