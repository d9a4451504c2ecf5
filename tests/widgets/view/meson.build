if not driver_dep.found()
  subdir_done()
endif

view_fixture = static_library('view-fixture', 'fixture.c',
  dependencies: [volumex_gtk_dep, driver_dep])
foreach name : ['properties', 'input', 'overlays', 'operations', 'frames']
  exe = executable('test-' + name, 'test-@0@.c'.format(name), link_with: view_fixture,
    dependencies: [widget_private_dep, driver_dep])
  test('view-' + name, exe, env: test_env, protocol: 'tap', suite: 'view', timeout: 180)
  if name in ['input', 'operations']
    test('view-@0@-hidpi'.format(name), exe, env: test_env + {'GDK_SCALE': '2'},
      protocol: 'tap', suite: 'view', timeout: 180)
  endif
endforeach

executable('bench-drag', '../../bench/drag.c', dependencies: [volumex_gtk_dep, gtk_dep])
