#include "io/volume/vlx-grid-private.h"

VlxGrid
vlx_grid_of(VlxBuffer *buffer)
{
  if (buffer == NULL || vlx_buffer_is_empty(buffer))
    return (VlxGrid){0};

  VlxGrid grid = {{vlx_buffer_get_size_x(buffer), vlx_buffer_get_size_y(buffer),
                   vlx_buffer_get_size_z(buffer)}};
  memcpy(grid.matrix.m, vlx_buffer_get_matrix(buffer), sizeof grid.matrix.m);
  return grid;
}

gboolean
vlx_grid_equal(const VlxGrid *a, const VlxGrid *b)
{
  gboolean same = memcmp(a->size, b->size, sizeof a->size) == 0;

  for (int row = 0; row < 3; row++)
    for (int column = 0; column < 4; column++)
      same &= fabs(a->matrix.m[row][column] - b->matrix.m[row][column]) <
              1e-3 * vlx_affine_spacing(&a->matrix, 0);
  return same;
}

VlxAffine
vlx_affine_from_lps(VlxAffine lps)
{
  for (int row = 0; row < 2; row++)
    for (int column = 0; column < 4; column++)
      lps.m[row][column] = 0 - lps.m[row][column];
  return lps;
}

double
vlx_millimetres_in(const char *unit)
{
  static const struct {
    const char *name;
    double millimetres;
  } units[] = {{"mm", 1},          {"millimet", 1}, {"cm", 10},    {"centimet", 10},  {"m", 1000},
               {"meter", 1000},    {"metre", 1000}, {"um", 1e-3},  {"µm", 1e-3},      {"μm", 1e-3},
               {"\\u00b5m", 1e-3}, {"micro", 1e-3}, {"nm", 1e-6},  {"nanomet", 1e-6}, {"Å", 1e-7},
               {"angstrom", 1e-7}, {"in", 25.4},    {"inch", 25.4}};

  /* The longer names are stems, to cover both spellings and the plural. */
  for (gsize i = 0; i < G_N_ELEMENTS(units); i++) {
    gsize length = strlen(units[i].name);
    if (g_ascii_strncasecmp(unit, units[i].name, length + (length < 4)) == 0)
      return units[i].millimetres;
  }
  return 0;
}
