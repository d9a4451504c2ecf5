# Widget tests depend on driver_dep, and are left out where it is not found().
driver_deps = [gtk_dep, dependency('x11', required: false), dependency('xtst', required: false)]
if driver_deps[1].found() and driver_deps[2].found()
  driver_dep = declare_dependency(
    link_with: static_library('driver', 'driver.c', dependencies: driver_deps),
    include_directories: '.',
    dependencies: driver_deps,
  )
else
  driver_dep = dependency('', required: false)
endif
