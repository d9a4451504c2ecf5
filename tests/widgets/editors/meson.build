if driver_dep.found()
  foreach name : ['graph', 'label-editors', 'editor-lives', 'scene-volume']
    test(name, executable('test-' + name, 'test-' + name + '.c', 'support.c',
        dependencies: [widget_private_dep, driver_dep]),
      env: test_env, protocol: 'tap', suite: 'editors', timeout: 600)
  endforeach
endif
