overrides_dir = get_option('python_overrides_dir')
if overrides_dir == '' and python.found()
  overrides_dir = run_command(python, files('install_dir.py'), get_option('prefix'),
    check: true).stdout().strip() / 'gi/overrides'
endif

if overrides_dir != ''
  install_data(
    'gi/overrides/Volumex.py',
    'gi/overrides/VolumexGtk.py',
    'gi/overrides/_volumex_numpy.py',
    'gi/overrides/_volumex_values.py',
    install_dir: overrides_dir,
  )
endif
