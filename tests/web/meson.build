# Exported pages in Chromium.
python_tests += {
  'files': files(
    'test_pixels.py',
    'test_renderer.py',
  ),
  'suite': ['packaging', 'web'],
  'timeout': 600,
  'gi': true,
}
