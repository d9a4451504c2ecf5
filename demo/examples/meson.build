# c/meson.build is a project of its own; these are the same programs, built here for the tests.
if not get_option('tests') or meson.is_subproject()
  subdir_done()
endif

c_examples = [
  executable('render', 'c/render.c', dependencies: volumex_dep),
  executable('viewer', 'c/viewer.c', dependencies: volumex_gtk_dep),
  executable('builder', 'c/builder.c', dependencies: volumex_gtk_dep),
]
