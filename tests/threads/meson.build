test('other-threads',
  executable('test-other-threads', 'test-other-threads.c', dependencies: robustness_dep),
  env: test_env, protocol: 'tap', suite: 'threads')

# What tests/run --threads preloads. Declared in every build, so that clang-tidy knows its flags.
glib_edges = shared_module('glib-edges', 'glib-edges.c', dependencies: [gio_dep, dependency('dl')],
  build_by_default: false)

add_test_setup('threads', exclude_suites: 'packaging', env: {
  'LD_PRELOAD': glib_edges.full_path(),
  'TSAN_OPTIONS': ':'.join([
    'suppressions=' + meson.current_source_dir() / '../races.supp',
    'halt_on_error=1',
    'report_mutex_bugs=0',  # it sees only some of the calls that a GRecMutex makes
    'allocator_may_return_null=1',
  ]),
  # A small machine would otherwise leave the pool with one thread, or none.
  'VOLUMEX_THREADS': '3',
})
