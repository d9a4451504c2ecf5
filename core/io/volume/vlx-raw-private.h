/* Files with no header, for VlxRawReader. */
#pragma once

#include "io/volume/vlx-load-private.h"

typedef struct {
  guint size[3]; /* 0 where it is not known */
  VlxSample sample;
  gboolean sample_given;
  guint components;
  gboolean big_endian;
  gint64 header_bytes;
  double spacing[3];
  gboolean table, mesh;
  VlxDrain *drain; /* may be NULL */
} VlxRawSettings;

/* Of a VlxRawReader, as they were given. */
VlxRawSettings vlx_raw_reader_peek_settings(gpointer reader);

/* Fills in what was not given from the name of @file, which may be NULL. */
void vlx_raw_settings_take_name(VlxRawSettings *self, GFile *file);

/* Gives one buffer, or the vertices and the faces of a mesh. */
gboolean vlx_raw_read(const VlxRawSettings *self, VlxSource *source, VlxRun *run,
                      VlxBuffer *results[2], GError **error);
