# Exported pages in Chromium.
python_tests += {
  'files': files(
    'test_pixels.py',
    'test_python_scenes.py',
    'test_renderer.py',
  ),
  'suite': ['packaging', 'web'],
  'timeout': 600,
  'gi': true,
}

# The custom elements and the default page. The folder is one run of pytest, and so one browser.
python_tests += {
  'files': [meson.current_source_dir() / 'components'],
  'suite': ['packaging', 'web'],
  'timeout': 600,
}
