/* MINC is a set of named variables with attributes. MINC 1 keeps them in NetCDF, and MINC 2 in
 * HDF5.
 *
 * Either container is described by one header, whose fields are named VARIABLE:ATTRIBUTE. Each
 * variable also has "dimorder" (the names of its dimensions, the slowest first, with commas),
 * "sizes" and "type". */
#pragma once

#include "io/volume/vlx-layout-private.h"

typedef struct VlxMinc VlxMinc;

struct VlxMinc {
  GHashTable *fields;
  /* The first @count values of a variable. */
  gboolean (*read_doubles)(VlxMinc *self, const char *variable, double *out, gsize count,
                           GError **error);
};

/* Gives @layout the image's type, axes and scaling, and @load its scale and its place. */
gboolean vlx_minc_describe(VlxMinc *self, VlxLayout *layout, VlxLoad *load, GError **error);

/* The names and the sizes of a variable's dimensions, the slowest first. */
GStrv vlx_minc_get_dimensions(VlxMinc *self, const char *variable, guint64 sizes[VLX_MAX_AXES],
                              GError **error);
/* @names are those of the image's dimensions. */
gboolean vlx_minc_describe_scaling(VlxMinc *self, GStrv names, VlxLayout *layout, VlxLoad *load,
                                   GError **error);
