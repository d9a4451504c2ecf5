core_headers += 'movie/vlx-movie.h'
core_api_sources += files('vlx-movie-save.c', 'vlx-movie.c')
core_sources += files(
  'vlx-encoder.c',
  'vlx-ffmpeg.c',
  'vlx-flight.c',
  'vlx-gif-colors.c',
  'vlx-gif-lzw.c',
  'vlx-gif.c',
  'vlx-storyboard.c',
)
core_types += 'vlx_movie'
