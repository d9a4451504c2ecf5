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
