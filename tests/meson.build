test_env = {
  'G_DEBUG': 'fatal-warnings',
  'G_SLICE': 'always-malloc',
  'GIO_USE_VFS': 'local',
  'GSETTINGS_BACKEND': 'memory',
  'NO_AT_BRIDGE': '1',
  'GTK_THEME': 'Adwaita',
  'VOLUMEX_OIDN': 'off',
  'OPENBLAS_NUM_THREADS': '1',  # its threads would spin whenever numpy is imported
}

# A folder registers pytest files by adding to this list; each file becomes one Meson test:
#
#   python_tests += {'files': files('test_nifti.py'), 'suite': 'io'}
#
# Optional keys:
#   'gi': true     The files import Volumex. They are left out of a build that has no typelibs, and
#                  of one with sanitizers, whose libraries Python cannot load. Files that only run
#                  our programs need no such key, and run in every build.
#   'env': {...}   More variables, such as the full_path() of a program made for the test.
#   'depends': []  Targets to build first.
#   'timeout': N   Seconds for each file.
#
# They run under the `python` option's interpreter, with VOLUMEX_CLI and VOLUMEX_VIEWER (the built
# programs), VOLUMEX_SOURCE_DIR and VOLUMEX_BUILD_DIR set, and with the typelibs and overrides on
# their paths. To run one by hand: meson devenv -C build /usr/bin/python3 -m pytest $PWD/FILE
python_tests = []

subdir('core/common')
subdir('core/model')
subdir('core/io')
subdir('core/tf')
subdir('core/geometry')
subdir('core/phantom')
subdir('core/render')
subdir('core/classifier')
subdir('core/study')
subdir('core/scene')
subdir('core/slice')
subdir('core/source')
subdir('core/measure')
subdir('core/figure')
subdir('core/movie')
subdir('core/web')
subdir('core/robustness')
subdir('widgets/support')
subdir('widgets/editors')
subdir('widgets/view')
subdir('widgets/slice')
subdir('widgets/tools')
subdir('widgets/robustness')
subdir('python')
subdir('docs')
subdir('install')
subdir('web')
subdir('compat')
subdir('bench')
subdir('fuzz')
subdir('threads')

# These take minutes, so they run only when asked for: tests/run --packaging.
add_test_setup('default', exclude_suites: 'packaging', is_default: true)

can_import = build_gir and get_option('b_sanitize') == 'none'
foreach entry : python_tests
  needs_gi = entry.get('gi', false)
  if not python.found() or (needs_gi and not can_import)
    continue
  endif
  python_env = environment(test_env + uninstalled_variables + entry.get('env', {}))
  foreach name, folders : uninstalled_paths
    python_env.prepend(name, folders)
  endforeach
  python_depends = [entry.get('depends', []), programs]
  if needs_gi
    python_depends += [core_gir[1], widget_gir[1]]
  endif
  foreach file : entry['files']
    test(fs.stem(file), python,
      args: [files('pytest_tap.py'), file],
      env: python_env,
      depends: python_depends,
      protocol: 'tap',
      suite: entry['suite'],
      timeout: entry.get('timeout', 300),
    )
  endforeach
endforeach
