overrides_dir = get_option('python_overrides_dir')
package_dir = ''
if overrides_dir.endswith('/gi/overrides')
  package_dir = fs.parent(fs.parent(overrides_dir)) / 'volumex'
elif python.found()
  site_dir = run_command(python, files('install_dir.py'), get_option('prefix'),
    check: true).stdout().strip()
  package_dir = site_dir / 'volumex'
  if overrides_dir == ''
    overrides_dir = site_dir / 'gi/overrides'
  endif
endif

if overrides_dir != ''
  install_subdir('gi/overrides', install_dir: overrides_dir, strip_directory: true,
    exclude_directories: '__pycache__')
endif
if package_dir != ''
  install_subdir('volumex', install_dir: package_dir, strip_directory: true,
    exclude_directories: '__pycache__')
endif

if python.found()
  python_stubs = custom_target('python-stubs',
    input: ['make_stubs.py', core_gir[0], widget_gir[0]],
    output: '__init__.pyi',
    command: [python, '@INPUT0@', '@OUTPUT@', '@INPUT1@', '@INPUT2@'],
    depend_files: ['stubs-head.pyi.in', 'gi/overrides/Volumex.py', 'gi/overrides/VolumexGtk.py',
      'volumex/__init__.py', 'volumex/_show.py', 'volumex/_viewer.py'],
    install: true,
    install_dir: package_dir,
  )
endif
