#include "files/scene-memo.h"

enum {
  PROP_LAYOUT = 1,
  PROP_PAGE,
  PROP_SELECTED_VOLUME,
  PROP_SHAPE_NAMES,
  PROP_CURSOR_WAS_MOVED,
  N_PROPS
};

G_DEFINE_FINAL_TYPE(ViewerMemo, viewer_memo, G_TYPE_OBJECT)

static void
viewer_memo_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  ViewerMemo *self = VIEWER_MEMO(object);

  if (id == PROP_SELECTED_VOLUME)
    g_value_set_object(value, self->selected_volume);
  else if (id == PROP_SHAPE_NAMES)
    g_value_set_boxed(value, self->shape_names);
  else if (id == PROP_CURSOR_WAS_MOVED)
    g_value_set_boolean(value, self->cursor_was_moved);
  else
    g_value_set_string(value, id == PROP_LAYOUT ? self->layout : self->page);
}

static void
viewer_memo_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  ViewerMemo *self = VIEWER_MEMO(object);

  if (id == PROP_SELECTED_VOLUME) {
    g_set_object(&self->selected_volume, g_value_get_object(value));
  } else if (id == PROP_SHAPE_NAMES) {
    g_strfreev(self->shape_names);
    self->shape_names = g_value_dup_boxed(value);
  } else if (id == PROP_CURSOR_WAS_MOVED) {
    self->cursor_was_moved = g_value_get_boolean(value);
  } else {
    char **text = id == PROP_LAYOUT ? &self->layout : &self->page;
    g_free(*text);
    *text = g_value_dup_string(value);
  }
}

static void
viewer_memo_finalize(GObject *object)
{
  ViewerMemo *self = VIEWER_MEMO(object);

  g_free(self->layout);
  g_free(self->page);
  g_clear_object(&self->selected_volume);
  g_strfreev(self->shape_names);
  G_OBJECT_CLASS(viewer_memo_parent_class)->finalize(object);
}

static void
viewer_memo_class_init(ViewerMemoClass *memo_class)
{
  GObjectClass *klass = G_OBJECT_CLASS(memo_class);
  const GParamFlags flags = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS;
  GParamSpec *props[N_PROPS] = {
      [PROP_LAYOUT] = g_param_spec_string("layout", NULL, NULL, NULL, flags),
      [PROP_PAGE] = g_param_spec_string("page", NULL, NULL, NULL, flags),
      [PROP_SELECTED_VOLUME] =
          g_param_spec_object("selected-volume", NULL, NULL, VLX_TYPE_VOLUME, flags),
      [PROP_SHAPE_NAMES] = g_param_spec_boxed("shape-names", NULL, NULL, G_TYPE_STRV, flags),
      [PROP_CURSOR_WAS_MOVED] = g_param_spec_boolean("cursor-was-moved", NULL, NULL, FALSE, flags),
  };

  klass->get_property = viewer_memo_get_property;
  klass->set_property = viewer_memo_set_property;
  klass->finalize = viewer_memo_finalize;
  for (guint id = 1; id < N_PROPS; id++)
    g_object_class_install_property(klass, id, props[id]);
}

static void
viewer_memo_init(ViewerMemo *self)
{
}
