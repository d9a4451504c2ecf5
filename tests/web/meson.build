# Exported pages in Chromium.
python_tests += {
  'files': files(
  ),
  'suite': ['packaging', 'web'],
  'timeout': 600,
}
