core_sources += files(
  'vlx-archive-tree.c',
  'vlx-archive.c',
  'vlx-member.c',
  'vlx-spool.c',
  'vlx-unpack.c',
)
