test_env = {
  'G_DEBUG': 'fatal-warnings',
  'G_SLICE': 'always-malloc',
  'GIO_USE_VFS': 'local',
  'GSETTINGS_BACKEND': 'memory',
  'NO_AT_BRIDGE': '1',
  'GTK_THEME': 'Adwaita',
}

subdir('core/model')
subdir('core/io')
subdir('core/tf')
subdir('core/geometry')
subdir('core/render')
subdir('core/classifier')
subdir('widgets/editors')
subdir('widgets/view')
subdir('python')
subdir('install')
subdir('bench')
