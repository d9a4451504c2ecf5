/* The channels of a reading, where the format has left them as components. */
#include "io/volume/vlx-load-private.h"

#include <glib/gi18n-lib.h>

static void
display_clear(gpointer display)
{
  g_free(((VlxDisplay *)display)->name);
}

VlxDisplay *
vlx_load_display(VlxLoad *self, guint channel)
{
  if (self->displays == NULL) {
    self->displays = g_array_new(FALSE, TRUE, sizeof(VlxDisplay));
    g_array_set_clear_func(self->displays, display_clear);
  }
  if (channel >= self->displays->len)
    g_array_set_size(self->displays, channel + 1);
  return &g_array_index(self->displays, VlxDisplay, channel);
}

/* Colours span their type, or 0 to 1 as floats. The 12 or 14 bits of a microscope's camera, saved
 * as 16-bit RGB, would be all but black, and floats that count photons would be white. */
static gboolean
could_be_colors(const VlxLoad *self)
{
  gsize count = vlx_load_count_elements(self);
  gboolean real = self->type == VLX_ELEMENT_TYPE_FLOAT32;
  double bound = real ? 4 : ldexp(1, 8 * (int)vlx_element_size(self->type) - 2);

  if (self->components < 3 || vlx_element_size(self->type) == 1)
    return TRUE;
  for (gsize i = 0; i < count; i++)
    if (vlx_element_get(self->type, self->data, i) >= bound)
      return !real;
  return real;
}

gboolean
vlx_load_pick_channel(VlxLoad *self, GError **error)
{
  if (self->channels > 1)
    return TRUE;
  vlx_load_settle_type(self);
  if (self->components_are_channels)
    self->channels = self->components;
  if (!vlx_load_check_channel(self, error))
    return FALSE;
  if (self->channels == 1 || self->channel == VLX_NO_CHANNEL)
    return TRUE;

  gsize count = vlx_load_count_elements(self) / self->components,
        size = vlx_element_size(self->type);
  for (gsize i = 0; i < count; i++)
    memmove(self->data + i * size, self->data + (i * self->components + self->channel) * size,
            size);
  self->data = g_realloc(self->data, count * size);
  self->components = 1;
  return TRUE;
}

void
vlx_load_judge_colors(VlxLoad *self)
{
  vlx_load_settle_type(self);
  self->components_are_channels |=
      self->channels == 1 && self->labels == NULL && !could_be_colors(self);
}
