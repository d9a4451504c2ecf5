# The widgets' tests use these too.
robustness_dep = declare_dependency(
  link_with: static_library('robustness', 'extremes.c', 'full-disk.c', 'rounds.c', 'study.c',
    'world.c', dependencies: volumex_dep),
  include_directories: '.',
  dependencies: [volumex_dep, common_dep],
)
# malloc() counts what its threads have cached as in use, and reserves 64 MiB for each of them.
robustness_env = test_env + {
  'GLIBC_TUNABLES': 'glibc.malloc.tcache_count=0:glibc.malloc.arena_max=1',
}

# The sanitizers reserve terabytes, so they cannot run under a cap.
can_cap = get_option('b_sanitize') == 'none'
foreach name : ['extremes', 'fork', 'full-disk', 'rounds'] + (can_cap ? ['memory-cap'] : [])
  test(name, executable('test-' + name, 'test-@0@.c'.format(name), dependencies: robustness_dep,
      c_args: '-DHAVE_ARCHIVE=@0@'.format(archive_dep.found().to_int())),
    env: robustness_env, protocol: 'tap', suite: 'robustness', timeout: 120)
endforeach
test('container', executable('test-container', 'test-container.c', dependencies: core_private_dep),
  env: test_env, protocol: 'tap', suite: 'robustness')

python_tests += {'files': files('test_completeness.py'), 'suite': 'robustness'}
python_tests += {
  'files': files('test_reader_caps.py'),
  'suite': 'robustness',
  'gi': true,
  'env': robustness_env + {
    'PYTHONPATH': meson.current_source_dir() / '../io',
    'VOLUMEX_LEFT_OUT': ' '.join(left_out),
  },
}
