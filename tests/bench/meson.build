# tests/bench/run builds these and calls them through bench.py.
foreach name : ['orbit', 'figures']
  executable('bench-' + name, name + '.c', 'setup.c', dependencies: reference_dep)
endforeach
