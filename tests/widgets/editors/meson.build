if driver_dep.found()
  editors_support = static_library('editors-support', 'support.c',
    dependencies: [widget_private_dep, driver_dep])
  foreach name : ['graph', 'label-editors', 'editor-lives', 'scene-volume']
    test(name, executable('test-' + name, 'test-' + name + '.c', link_with: editors_support,
        dependencies: [widget_private_dep, driver_dep]),
      env: test_env, protocol: 'tap', suite: 'editors', timeout: 600)
  endforeach
endif
