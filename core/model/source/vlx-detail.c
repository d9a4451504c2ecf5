/**
 * VlxDetail:
 *
 * The state of a renderer's streaming from a [class@VolumeSource]: how fine its last picture was,
 * and whether more is coming. Each [class@Renderer] and [class@SliceRenderer] has one.
 *
 * As a rule a renderer waits for all the voxels that its picture needs, and fails if they cannot be
 * read. With [property@Detail:progressive] it draws what is in memory, fetches the rest meanwhile,
 * and emits [signal@Detail::arrived] when a new picture would be better. The views work that way.
 */
#include "model/source/vlx-detail-private.h"

#include "model/vlx-property-private.h"
#include "vlx-enum-types.h"

#include <glib/gi18n-lib.h>

struct _VlxDetail {
  GObject parent_instance;
  gboolean progressive;
  VlxDetailState state;
  guint level;
  char *message;
  VlxStreamer *streamer; /* NULL until it is needed */
};

enum {
  PROP_STATE = 1,
  PROP_LEVEL,
  PROP_MESSAGE,
  N_PROPS
};

static GParamSpec *props[N_PROPS];
static guint arrived_signal;

G_DEFINE_FINAL_TYPE(VlxDetail, vlx_detail, G_TYPE_OBJECT)

static void
vlx_detail_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxDetail *self = VLX_DETAIL(object);

  if (id == PROP_STATE)
    g_value_set_enum(value, self->state);
  else if (id == PROP_LEVEL)
    g_value_set_uint(value, self->level);
  else if (id == PROP_MESSAGE)
    g_value_set_string(value, self->message);
  else
    vlx_fields_get(object, id, value, pspec);
}

static void
vlx_detail_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  vlx_fields_store(object, id, value, pspec);
}

static void
vlx_detail_finalize(GObject *object)
{
  VlxDetail *self = VLX_DETAIL(object);

  g_clear_pointer(&self->streamer, vlx_streamer_close);
  g_free(self->message);
  G_OBJECT_CLASS(vlx_detail_parent_class)->finalize(object);
}

static void
vlx_detail_class_init(VlxDetailClass *detail_class)
{
  GObjectClass *klass = G_OBJECT_CLASS(detail_class);
  const GParamFlags read_only = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;

  klass->get_property = vlx_detail_get_property;
  klass->set_property = vlx_detail_set_property;
  klass->finalize = vlx_detail_finalize;

  /**
   * VlxDetail:state:
   *
   * Whether the last picture was complete, was kept coarse by the memory budget, was still waiting
   * for voxels, or lacked some that could not be read.
   */
  props[PROP_STATE] = g_param_spec_enum(
      "state", "State", "Whether the last picture had all the voxels that it could show",
      VLX_TYPE_DETAIL_STATE, VLX_DETAIL_STATE_COMPLETE, read_only);
  /**
   * VlxDetail:level:
   *
   * The level of the source that the last picture showed, from 0 for the finest. For a 3D picture
   * it is the level of its sharpest part. With several sources it is the coarsest of their levels.
   */
  props[PROP_LEVEL] = g_param_spec_uint("level", "Level", "The level that the last picture showed",
                                        0, G_MAXINT32, 0, read_only);
  /**
   * VlxDetail:message:
   *
   * The state as a line of text for the user, with the cause of any failure. It is %NULL if the
   * picture was complete.
   */
  props[PROP_MESSAGE] = g_param_spec_string("message", "Message",
                                            "The state as a line for the user", NULL, read_only);
  g_object_class_install_properties(klass, N_PROPS, props);

  /**
   * VlxDetail:progressive:
   *
   * Whether the pictures that are asked for from now on are drawn from what is in memory, instead
   * of waiting for their voxels. It needs a main loop.
   */
  vlx_install_boolean(klass, offsetof(VlxDetail, progressive), "progressive", "Progressive",
                      "Whether pictures are drawn without waiting for their voxels", FALSE);

  /**
   * VlxDetail::arrived:
   * @self: the detail
   *
   * Emitted when voxels that the last progressive picture lacked have come, or have failed to. Draw
   * it again: that also fetches whatever is needed next.
   */
  arrived_signal = g_signal_new("arrived", VLX_TYPE_DETAIL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                G_TYPE_NONE, 0);
}

static void
vlx_detail_init(VlxDetail *self)
{
}

static void
on_news(gpointer self)
{
  g_signal_emit(self, arrived_signal, 0);
}

VlxStreamer *
vlx_detail_ref_streamer(VlxDetail *self)
{
  if (!self->progressive)
    return NULL;
  if (self->streamer == NULL)
    self->streamer = vlx_streamer_new(on_news, self);
  return vlx_streamer_ref(self->streamer);
}

void
vlx_detail_report_add(VlxDetailReport *self, VlxDetailState state, guint level, const char *fault)
{
  self->state = MAX(self->state, state);
  self->level = MAX(self->level, level);
  if (self->fault == NULL)
    self->fault = g_strdup(fault);
}

static char *
describe(const VlxDetailReport *report)
{
  switch (report->state) {
  case VLX_DETAIL_STATE_LIMITED:
    return report->level == 0 ? g_strdup(_("Limited by the memory budget: level 0 only in part"))
                              : g_strdup_printf(_("Limited by the memory budget: level %u at best"),
                                                report->level);
  case VLX_DETAIL_STATE_LOADING:
    return g_strdup(_("Loading…"));
  case VLX_DETAIL_STATE_FAILED:
    return g_strdup_printf(_("Some voxels could not be read: %s"), report->fault);
  default:
    return NULL;
  }
}

void
vlx_detail_take_report(VlxDetail *self, VlxDetailReport *report)
{
  g_autofree char *old_message = self->message;
  GObject *object = G_OBJECT(self);

  g_object_freeze_notify(object);
  self->message = describe(report);
  if (self->state != report->state)
    g_object_notify_by_pspec(object, props[PROP_STATE]);
  if (self->level != report->level)
    g_object_notify_by_pspec(object, props[PROP_LEVEL]);
  if (g_strcmp0(self->message, old_message) != 0)
    g_object_notify_by_pspec(object, props[PROP_MESSAGE]);
  self->state = report->state;
  self->level = report->level;
  g_clear_pointer(&report->fault, g_free);
  g_object_thaw_notify(object);
}

/**
 * vlx_detail_get_state:
 * @self: a renderer's detail
 *
 * Gets [property@Detail:state].
 *
 * Returns: how far the last picture had come
 */
VlxDetailState
vlx_detail_get_state(VlxDetail *self)
{
  g_return_val_if_fail(VLX_IS_DETAIL(self), VLX_DETAIL_STATE_COMPLETE);
  return self->state;
}

/**
 * vlx_detail_get_level:
 * @self: a renderer's detail
 *
 * Gets [property@Detail:level].
 *
 * Returns: the level that the last picture showed
 */
guint
vlx_detail_get_level(VlxDetail *self)
{
  g_return_val_if_fail(VLX_IS_DETAIL(self), 0);
  return self->level;
}

/**
 * vlx_detail_get_message:
 * @self: a renderer's detail
 *
 * Gets [property@Detail:message].
 *
 * Returns: (nullable): the line, or %NULL if there is nothing to say
 */
const char *
vlx_detail_get_message(VlxDetail *self)
{
  g_return_val_if_fail(VLX_IS_DETAIL(self), NULL);
  return self->message;
}
