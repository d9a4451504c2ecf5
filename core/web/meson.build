core_headers += 'web/vlx-web-page.h'
core_api_sources += files('vlx-web-page.c')
core_types += 'vlx_web_page'
core_sources += files(
  'vlx-web-export.c',
  'vlx-web-html.c',
  'vlx-web-json.c',
  'vlx-web-pack.c',
  'vlx-web-reduce.c',
  'vlx-web-script.c',
  'vlx-web-shapes.c',
  'vlx-web-still.c',
  'vlx-web-volumes.c',
)

# The page's modules and its template are data to this library. Meson's own Python joins them.
web_dir = meson.project_source_root() / 'widgets/web'
web_script = custom_target('volumex.js',
  input: [web_dir / 'join.py', web_dir / 'volumex.js'],
  output: 'volumex.js',
  depfile: 'volumex.js.d',
  command: [find_program('python3'), '@INPUT@', '@OUTPUT@', '@DEPFILE@'],
)
web_template = custom_target('page.html', input: web_dir / 'page.html', output: 'page.html',
  command: ['cp', '@INPUT@', '@OUTPUT@'])
core_sources += gnome.compile_resources('vlx-web-resources', 'web.gresource.xml',
  dependencies: [web_script, web_template], c_name: 'vlx_web', extra_args: '--internal')
