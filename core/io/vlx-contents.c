#include "io/vlx-contents-private.h"

enum {
  FRAMES,
  CHANNELS
};

void
vlx_contents_clear(VlxContents *self)
{
  g_clear_pointer(&self->series_ids, g_ptr_array_unref);
  g_clear_pointer(&self->series_descriptions, g_ptr_array_unref);
}

void
vlx_contents_install(GObjectClass *klass, guint first_id)
{
  const GParamFlags fixed = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;

  g_object_class_install_property(klass, first_id + FRAMES,
                                  g_param_spec_uint("frames", "Frames",
                                                    "The number of frames in what was last read.",
                                                    0, G_MAXINT32, 0, fixed));
  g_object_class_install_property(klass, first_id + CHANNELS,
                                  g_param_spec_uint("channels", "Channels",
                                                    "The number of channels in what was last read.",
                                                    0, G_MAXINT32, 0, fixed));
}

void
vlx_contents_get_property(const VlxContents *self, guint index, GValue *value)
{
  g_value_set_uint(value, index == FRAMES ? self->frames : self->channels);
}

void
vlx_contents_take_series(VlxContents *self, const VlxLoad *load)
{
  vlx_contents_clear(self);
  self->series_ids = g_ptr_array_ref(load->series_ids);
  self->series_descriptions = g_ptr_array_ref(load->series_descriptions);
}

void
vlx_contents_take(VlxContents *self, const VlxLoad *load, GObject *owner)
{
  g_object_freeze_notify(owner);
  vlx_contents_take_series(self, load);
  if (self->frames != load->frames)
    g_object_notify(owner, "frames");
  if (self->channels != load->channels)
    g_object_notify(owner, "channels");
  self->frames = load->frames;
  self->channels = load->channels;
  g_object_thaw_notify(owner);
}

const char *const *
vlx_contents_get_series_ids(const VlxContents *self)
{
  static const char *const none[] = {NULL};

  return self->series_ids != NULL && self->series_ids->len > 0
             ? (const char *const *)self->series_ids->pdata
             : none;
}

const char *
vlx_contents_describe_series(const VlxContents *self, const char *id)
{
  guint index;

  return self->series_ids != NULL &&
                 g_ptr_array_find_with_equal_func(self->series_ids, id, g_str_equal, &index)
             ? self->series_descriptions->pdata[index]
             : NULL;
}
