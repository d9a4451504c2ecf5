/**
 * VlxMarker:
 *
 * A picture or text at a place in the world, which always faces the eye.
 *
 * It keeps its size on the screen and is not lit, fogged or clipped, but whatever is in front of
 * its position hides it. With both a picture and text, the text follows the picture. With neither,
 * it is a dot.
 */
#include "model/shapes/vlx-shape-data-private.h"

#include "base/vlx-error-private.h"
#include "base/vlx-memory-private.h"
#include "model/vlx-property-private.h"

#include <glib/gi18n-lib.h>

#define MAX_SIDE 4096

enum {
  PROP_TEXT = 1
};

#define FIELD(name) G_STRUCT_OFFSET(VlxMarker, data.name)

G_DEFINE_FINAL_TYPE(VlxMarker, vlx_marker, G_TYPE_OBJECT)

static void
vlx_marker_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id == PROP_TEXT)
    g_value_set_string(value, VLX_MARKER(object)->data.text);
  else
    vlx_fields_get(object, id, value, pspec);
}

static void
vlx_marker_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  VlxMarker *self = VLX_MARKER(object);

  if (id != PROP_TEXT) {
    vlx_fields_set(object, id, value, pspec);
    return;
  }

  const char *given = g_value_get_string(value);
  g_autofree char *text = given != NULL ? g_utf8_make_valid(given, -1) : NULL;
  if (g_strcmp0(text, self->data.text) == 0)
    return;
  g_clear_pointer(&self->data.text, g_ref_string_release);
  self->data.text = text != NULL ? g_ref_string_new(text) : NULL;
  g_object_notify_by_pspec(object, pspec);
  g_signal_emit_by_name(self, "changed");
}

static void
vlx_marker_finalize(GObject *object)
{
  VlxMarker *self = VLX_MARKER(object);

  g_clear_pointer(&self->data.text, g_ref_string_release);
  g_clear_pointer(&self->data.picture, g_atomic_rc_box_release);
  G_OBJECT_CLASS(vlx_marker_parent_class)->finalize(object);
}

static void
vlx_marker_class_init(VlxMarkerClass *marker_class)
{
  GObjectClass *klass = G_OBJECT_CLASS(marker_class);

  klass->get_property = vlx_marker_get_property;
  klass->set_property = vlx_marker_set_property;
  klass->finalize = vlx_marker_finalize;

  /**
   * VlxMarker:text:
   *
   * The marker's text, in any script and on any number of lines. It is never read as markup.
   */
  g_object_class_install_property(
      klass, PROP_TEXT,
      g_param_spec_string("text", "Text", "What it says", NULL, VLX_PROPERTY_FLAGS));
  /**
   * VlxMarker:visible:
   *
   * Whether the marker is shown.
   */
  vlx_install_boolean(klass, FIELD(visible), "visible", "Visible", "Whether it is shown", TRUE);
  /**
   * VlxMarker:on-top:
   *
   * Whether it shows through whatever is in front of it.
   */
  vlx_install_boolean(klass, FIELD(on_top), "on-top", "On top",
                      "Whether it shows through whatever is in front of it", FALSE);
  /**
   * VlxMarker:color:
   *
   * The colour of its text or dot. The alpha applies to its picture too.
   */
  vlx_install_color(klass, FIELD(color), "color", "Colour", "The colour of its text or dot",
                    (VlxColor){1, 1, 1, 1});
  /**
   * VlxMarker:size:
   *
   * The height of its picture, font or dot, in pixels. 0 gives the picture's own height, a font of
   * 14 and a dot of 9.
   */
  vlx_install_double(klass, FIELD(size), "size", "Size",
                     "The height of its picture, font or dot, in pixels", 0, 1024, 0);
  /**
   * VlxMarker:anchor-x:
   *
   * Which part of the marker lies at its position, as a share of its width: 0 is its left edge and
   * 1 its right.
   */
  vlx_install_double(klass, FIELD(anchor_x), "anchor-x", "Anchor x",
                     "The part of it that is at the position: 0 its left edge, 1 its right", -100,
                     100, 0.5);
  /**
   * VlxMarker:anchor-y:
   *
   * Which part of the marker lies at its position, as a share of its height: 0 is its top and 1 its
   * bottom.
   */
  vlx_install_double(klass, FIELD(anchor_y), "anchor-y", "Anchor y",
                     "The part of it that is at the position: 0 its top, 1 its bottom", -100, 100,
                     0.5);
  /**
   * VlxMarker:position-x:
   *
   * The world x of its anchor, in mm.
   */
  /**
   * VlxMarker:position-y:
   *
   * The world y of its anchor, in mm.
   */
  /**
   * VlxMarker:position-z:
   *
   * The world z of its anchor, in mm.
   */
  vlx_install_position(klass, FIELD(position));

  /**
   * VlxMarker::changed:
   * @self: the marker
   *
   * Emitted after anything about the marker has changed.
   */
  vlx_install_changed(klass);
}

static void
vlx_marker_init(VlxMarker *self)
{
  vlx_fields_init(G_OBJECT(self));
}

static VlxMarkerPicture *
copy_picture(VlxVoxels *voxels)
{
  gsize count = vlx_voxels_count(voxels);
  guint n = voxels->components;
  double full = voxels->type == VLX_ELEMENT_TYPE_FLOAT32  ? 1
                : voxels->type == VLX_ELEMENT_TYPE_UINT16 ? 65535
                                                          : 255;
  VlxMarkerPicture *picture = g_atomic_rc_box_alloc(sizeof *picture + count * sizeof(guint32));

  picture->width = voxels->size[0];
  picture->height = voxels->size[1];
  vlx_voxels_lock(voxels, NULL);
  for (gsize i = 0; i < count; i++) {
    double given[4] = {0};
    for (guint c = 0; c < n; c++)
      given[c] = fmin(fmax(vlx_element_get(voxels->type, voxels->data, i * n + c) / full, 0), 1);

    double alpha = 255 * (n % 2 == 0 ? given[n - 1] : 1);
    guint32 pixel = lrint(alpha);
    for (guint c = 0; c < 3; c++)
      pixel = pixel << 8 | (guint32)lrint(alpha * given[n < 3 ? 0 : c]);
    picture->pixels[i] = pixel;
  }
  vlx_voxels_unlock(voxels);
  return picture;
}

/**
 * vlx_marker_new_with_text:
 * @text: (nullable): what it says, or %NULL for a dot
 * @x: toward the patient's right, in world mm
 * @y: toward their front
 * @z: toward their head
 *
 * Makes a marker that shows text.
 *
 * Returns: (transfer full): the marker
 */
VlxMarker *
vlx_marker_new_with_text(const char *text, double x, double y, double z)
{
  VlxMarker *self = g_object_new(VLX_TYPE_MARKER, "text", text, NULL);

  vlx_set_position(self, x, y, z);
  return self;
}

/**
 * vlx_marker_new_with_picture:
 * @picture: grey, grey and alpha, RGB or RGBA, top row first: uint8, uint16, or floats from 0 to 1
 * @x: toward the patient's right, in world mm
 * @y: toward their front
 * @z: toward their head
 * @error: a place for the error
 *
 * Makes a marker that shows a picture, which is copied.
 *
 * Returns: (transfer full): the marker, or %NULL if @picture is not one
 */
VlxMarker *
vlx_marker_new_with_picture(VlxBuffer *picture, double x, double y, double z, GError **error)
{
  g_return_val_if_fail(VLX_IS_BUFFER(picture), NULL);

  g_autoptr(VlxMarker) self = vlx_marker_new_with_text(NULL, x, y, z);
  return vlx_marker_set_picture(self, picture, error) ? g_steal_pointer(&self) : NULL;
}

/**
 * vlx_marker_set_picture:
 * @self: a marker
 * @picture: (nullable): grey, grey and alpha, RGB or RGBA, top row first: uint8, uint16, or floats
 *   from 0 to 1
 * @error: a place for the error
 *
 * Gives the marker a picture, which is copied, or takes it away.
 *
 * Returns: %FALSE, with nothing changed, if @picture is not one slice of at most 4096 pixels a side
 */
gboolean
vlx_marker_set_picture(VlxMarker *self, VlxBuffer *picture, GError **error)
{
  g_return_val_if_fail(VLX_IS_MARKER(self) && (picture == NULL || VLX_IS_BUFFER(picture)), FALSE);

  g_auto(VlxVoxels) voxels = {0};
  vlx_buffer_snapshot(picture, &voxels);
  if (picture != NULL && (voxels.size[2] != 1 || MAX(voxels.size[0], voxels.size[1]) > MAX_SIDE))
    return vlx_fail(
        error, INVALID,
        _("A marker's picture must be one slice of at most %d pixels a side, not %zu×%zu×%zu"),
        MAX_SIDE, voxels.size[0], voxels.size[1], voxels.size[2]);
  if (!vlx_check_allocation(vlx_voxels_count(&voxels), sizeof(guint32), error))
    return FALSE;
  g_clear_pointer(&self->data.picture, g_atomic_rc_box_release);
  if (picture != NULL)
    self->data.picture = copy_picture(&voxels);
  g_signal_emit_by_name(self, "changed");
  return TRUE;
}

/**
 * vlx_marker_set_position:
 * @self: a marker
 * @x: toward the patient's right, in world mm
 * @y: toward their front
 * @z: toward their head
 *
 * Moves the marker.
 */
void
vlx_marker_set_position(VlxMarker *self, double x, double y, double z)
{
  g_return_if_fail(VLX_IS_MARKER(self));
  vlx_set_position(self, x, y, z);
}
