foreach name : ['fit', 'movie']
  test(name, executable('test-' + name, 'test-@0@.c'.format(name), dependencies: volumex_dep),
    env: test_env, protocol: 'tap', suite: 'movie', timeout: 120)
endforeach
python_tests += {'files': files('test_movie_files.py', 'test_picture_files.py'), 'suite': 'movie'}
