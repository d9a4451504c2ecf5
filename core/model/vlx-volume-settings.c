/* VlxVolume: the properties that are plain values. */
#include "model/vlx-volume-private.h"

#include "model/vlx-property-private.h"
#include "vlx-enum-types.h"

#define FIELD(name) G_STRUCT_OFFSET(VlxVolume, settings.name)

static void
install_look(GObjectClass *klass)
{
  /**
   * VlxVolume:visible:
   *
   * Whether the volume is drawn. A hidden one still counts when a camera fits the scene, so that
   * the picture stays put.
   */
  vlx_install_boolean(klass, FIELD(visible), "visible", "Visible", "Whether the volume is drawn",
                      TRUE);
  /**
   * VlxVolume:opacity:
   *
   * How strongly the volume shows, from 0 for not at all to 1 for fully. In 3D it multiplies the
   * extinction of matter, the strength of a tint, or the result of a projection. On slices it is
   * the opacity with which the volume covers those before it in the scene's list.
   */
  vlx_install_double(klass, FIELD(opacity), "opacity", "Opacity",
                     "A factor on how strongly the volume shows", 0, 1, 1);
  /**
   * VlxVolume:role:
   *
   * Whether the volume is matter that is seen by itself, or a tint that only colours the matter of
   * other volumes.
   */
  vlx_install_enum(klass, FIELD(role), "role", "Role",
                   "Whether the volume is seen by itself, or colours the others",
                   VLX_TYPE_VOLUME_ROLE, VLX_VOLUME_ROLE_MATTER);
  /**
   * VlxVolume:window:
   *
   * The width of the range of real values that the colour map spans on slices. With 0, both this
   * and [property@Volume:level] are chosen from the data. For a channel it also sets the contrast
   * in 3D.
   */
  vlx_install_double(klass, FIELD(window), "window", "Window",
                     "The width of the values that the colour map spans; 0 suits the data", 0,
                     G_MAXFLOAT, 0);
  /**
   * VlxVolume:level:
   *
   * The real value in the middle of the window.
   */
  vlx_install_double(klass, FIELD(level), "level", "Level", "The value in the middle of the window",
                     -G_MAXFLOAT, G_MAXFLOAT, 0);
  /**
   * VlxVolume:colormap:
   *
   * The colours that slices give to the values in the window.
   */
  vlx_install_enum(klass, FIELD(colormap), "colormap", "Colour map",
                   "The colours that slices give to the values in the window", VLX_TYPE_COLORMAP,
                   VLX_COLORMAP_AUTO);
  /**
   * VlxVolume:color:
   *
   * The colour of a channel, such as one stain of a microscope's stack. While it is fully
   * transparent, the volume is not treated as a channel.
   */
  vlx_install_color(klass, FIELD(color), "color", "Colour",
                    "The colour of a channel; transparent for a volume that is none",
                    (VlxColor){0, 0, 0, 0});
  /**
   * VlxVolume:threshold:
   *
   * The real value below which the volume is transparent on slices. A signed map is transparent
   * within this distance of 0. The automatic 3D look of an overlay starts at the same value.
   * Setting it turns on [property@Volume:threshold-set].
   */
  vlx_install_double(klass, FIELD(threshold), "threshold", "Threshold",
                     "The value below which slices leave the volume clear", -G_MAXFLOAT, G_MAXFLOAT,
                     0);
  /**
   * VlxVolume:threshold-set:
   *
   * Whether [property@Volume:threshold] is used. Otherwise a map that lies over another volume gets
   * a threshold from its data, and other volumes have none.
   */
  vlx_install_boolean(klass, FIELD(threshold_set), "threshold-set", "Threshold set",
                      "Whether the threshold is used", FALSE);
}

static void
install_label_settings(GObjectClass *klass)
{
  /**
   * VlxVolume:highlight-mode:
   *
   * What becomes of the other labels while one is highlighted.
   */
  vlx_install_enum(klass, FIELD(labels.highlight_mode), "highlight-mode", "Highlight mode",
                   "What becomes of the other labels while one is highlighted",
                   VLX_TYPE_HIGHLIGHT_MODE, VLX_HIGHLIGHT_MODE_ISOLATE);
  /**
   * VlxVolume:color-all-labels:
   *
   * Whether a label whose row has no points always has its automatic colour. Otherwise it has that
   * only while the default row has no points either, and then takes the default row's look.
   */
  vlx_install_boolean(klass, FIELD(labels.color_all), "color-all-labels", "Colour all labels",
                      "Whether labels with no colour of their own always get one", FALSE);
  /**
   * VlxVolume:surroundings:
   *
   * How opaque the unlabelled tissue around the labels stays in 3D, from 0 for invisible to 1 for
   * unchanged. Dense tissue is thinned more than faint tissue, so that the skin and the bones of a
   * CT both stay in sight. At about 0.35, labels show well through any transfer function. It has no
   * effect without labels.
   */
  vlx_install_double(klass, FIELD(labels.surroundings), "surroundings", "Surroundings",
                     "How opaque the tissue around the labels stays", 0, 1, 1);
  /**
   * VlxVolume:trim:
   *
   * The real value of the image below which labels are transparent in 3D. The regions of an atlas
   * also cover the gaps between the folds of a brain, and trimming them brings the folds back.
   * Setting it turns on [property@Volume:trim-set].
   */
  vlx_install_double(klass, FIELD(labels.trim), "trim", "Trim",
                     "The image value below which labels are transparent in 3D", -G_MAXFLOAT,
                     G_MAXFLOAT, 0);
  /**
   * VlxVolume:trim-set:
   *
   * Whether [property@Volume:trim] is used.
   */
  vlx_install_boolean(klass, FIELD(labels.trim_set), "trim-set", "Trim set",
                      "Whether the trim is used", FALSE);
}

void
vlx_volume_install_settings(GObjectClass *klass)
{
  install_look(klass);
  install_label_settings(klass);
}
