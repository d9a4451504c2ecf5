if not python.found()
  subdir_done()
endif

# Writes seeds/TARGET/ too, beside the dictionary for libFuzzer.
fuzz_seeds = custom_target('fuzz-seeds', output: 'seeds.dict',
  command: [python, files('seeds.py'), '@OUTDIR@'])

test('fuzz-replay',
  executable('test-replay', 'test-replay.c', 'targets.c', dependencies: core_private_dep,
    c_args: [
      '-DSEEDS="@0@"'.format(meson.current_build_dir() / 'seeds'),
      '-DFINDINGS="@0@"'.format(meson.current_source_dir() / 'findings'),
    ]),
  depends: fuzz_seeds, env: test_env, protocol: 'tap', suite: 'fuzz')

# Declared in every build, so that clang-tidy knows its flags.
fuzz_mutator = static_library('fuzz-mutator', 'mutator.c', dependencies: gio_dep,
  build_by_default: false)
if get_option('fuzzer')
  executable('fuzzer', 'targets.c', link_whole: fuzz_mutator, dependencies: core_private_dep,
    link_args: '-fsanitize=fuzzer')
endif
