if not python.found()
  subdir_done()
endif

# Writes seeds/TARGET/ too, beside the dictionary for libFuzzer.
fuzz_seeds = custom_target('fuzz-seeds', output: 'seeds.dict',
  command: [python, files('seeds.py'), '@OUTDIR@'],
  depend_files: ['archive_seeds.py', 'dicom_seeds.py', 'format_seeds.py', 'label_seeds.py',
    'scene_seeds.py', 'zarr_seeds.py'])

# The command without its main() and its terminal, drawing through options-target.c.
fuzz_command = static_library('fuzz-command',
  cli_commands,
  c_args: [
    '-Dvlx_renderer_render=fuzz_render_briefly',
    '-Dvlx_movie_render_frame=fuzz_film_frame_briefly',
    '-Dvlx_movie_save=fuzz_film_briefly',
    '-Dvlx_web_page_save=fuzz_export_briefly',
    '-Dvlx_slice_renderer_render=fuzz_slice_briefly',
  ],
  dependencies: [core_private_dep, demo_common_dep, json_dep],
)
fuzz_targets_dep = declare_dependency(
  sources: files('archive-targets.c', 'dicom-targets.c', 'fake-helper.c', 'options-target.c',
    'scene-target.c', 'segments-target.c', 'targets.c', 'xml-targets.c', 'zarr-targets.c'),
  link_with: fuzz_command,
  include_directories: '../../demo/cli',
  dependencies: [core_private_dep, demo_common_dep],
)

test('fuzz-replay',
  executable('test-replay', 'test-replay.c', dependencies: fuzz_targets_dep,
    c_args: [
      '-DSEEDS="@0@"'.format(meson.current_build_dir() / 'seeds'),
      '-DFINDINGS="@0@"'.format(meson.current_source_dir() / 'findings'),
    ]),
  depends: fuzz_seeds, env: test_env, protocol: 'tap', suite: 'fuzz')
python_tests += {'files': files('test_coverage.py'), 'suite': 'fuzz'}

# Declared in every build, so that clang-tidy knows its flags.
fuzz_mutator = static_library('fuzz-mutator', 'mutator.c', dependencies: gio_dep,
  build_by_default: false)
if get_option('fuzzer')
  executable('fuzzer', link_whole: fuzz_mutator, dependencies: fuzz_targets_dep,
    link_args: '-fsanitize=fuzzer')
endif
