if driver_dep.found()
  foreach name : ['widget-extremes', 'widget-rounds']
    test(name, executable('test-' + name, 'test-@0@.c'.format(name),
        dependencies: [volumex_gtk_dep, driver_dep, robustness_dep]),
      env: robustness_env, protocol: 'tap', suite: 'robustness', timeout: 180)
  endforeach
endif
