/* VlxSliceRenderer: its plain properties. */
#include "slice/vlx-slice-renderer-private.h"

#include "model/shapes/vlx-placement-private.h"
#include "model/vlx-property-private.h"
#include "vlx-enum-types.h"

#define FIELD(name) G_STRUCT_OFFSET(VlxSliceRenderer, settings.name)

static void
install_geometry(GObjectClass *klass)
{
  /**
   * VlxSliceRenderer:plane:
   *
   * The plane of the slice. For an oblique slice, turn the cursor.
   */
  vlx_install_enum(klass, FIELD(plane), "plane", "Plane", "Where the slice lies",
                   VLX_TYPE_SLICE_PLANE, VLX_SLICE_PLANE_AXIAL);
  /**
   * VlxSliceRenderer:convention:
   *
   * On which side of the picture the patient's left is.
   */
  vlx_install_enum(klass, FIELD(convention), "convention", "Convention",
                   "On which side of the picture the patient's left is", VLX_TYPE_CONVENTION,
                   VLX_CONVENTION_RADIOLOGICAL);
  /**
   * VlxSliceRenderer:view-height:
   *
   * The height of the picture in mm, before [property@SliceRenderer:zoom]. With 0 it fits the
   * volumes, or the curve of a straightened view.
   */
  vlx_install_double(klass, FIELD(view_height), "view-height", "View height",
                     "The height of the picture in mm; 0 fits the volumes", 0, VLX_FAR, 0);
  /**
   * VlxSliceRenderer:zoom:
   *
   * The magnification: 2 shows half of [property@SliceRenderer:view-height].
   */
  vlx_install_double(klass, FIELD(zoom), "zoom", "Zoom", "The magnification", 0.01, 1000, 1);
  /**
   * VlxSliceRenderer:pan-x:
   *
   * How far the middle of the picture is moved to the right, in mm.
   */
  vlx_install_double(klass, FIELD(pan_x), "pan-x", "Pan x",
                     "Moves the middle of the picture to the right, in mm", -VLX_FAR, VLX_FAR, 0);
  /**
   * VlxSliceRenderer:pan-y:
   *
   * How far the middle of the picture is moved up, in mm.
   */
  vlx_install_double(klass, FIELD(pan_y), "pan-y", "Pan y",
                     "Moves the middle of the picture up, in mm", -VLX_FAR, VLX_FAR, 0);
  /**
   * VlxSliceRenderer:roll:
   *
   * The angle by which the picture of a plane is turned anticlockwise, in degrees.
   */
  vlx_install_double(klass, FIELD(roll), "roll", "Roll",
                     "Turns the picture anticlockwise, in degrees", -360, 360, 0);
  /**
   * VlxSliceRenderer:follow-cursor:
   *
   * Whether the cursor is in the middle of the picture, before panning. Otherwise the middle of the
   * volumes is, and the picture stays still as the cursor moves within the slice.
   */
  vlx_install_boolean(klass, FIELD(follow_cursor), "follow-cursor", "Follow cursor",
                      "Whether the cursor is in the middle of the picture", TRUE);
  /**
   * VlxSliceRenderer:curve-angle:
   *
   * The angle by which a straightened view is turned about its curve, in degrees.
   */
  vlx_install_double(klass, FIELD(curve_angle), "curve-angle", "Curve angle",
                     "Turns a straightened view about its curve, in degrees", -360, 360, 0);
  /**
   * VlxSliceRenderer:thickness:
   *
   * The thickness in mm of a slab, half of which lies on each side of the slice. With 0 there is
   * no slab. Labels and outlines are always those of the slice itself.
   */
  vlx_install_double(klass, FIELD(thickness), "thickness", "Thickness",
                     "The thickness of a slab in mm; 0 for a plain slice", 0, VLX_FAR, 0);
  /**
   * VlxSliceRenderer:slab-mode:
   *
   * What a pixel shows of the values through a slab. Each volume is projected alone.
   */
  vlx_install_enum(klass, FIELD(slab_mode), "slab-mode", "Slab mode",
                   "What a pixel shows of the values through a slab", VLX_TYPE_SLAB_MODE,
                   VLX_SLAB_MODE_MAXIMUM);
}

static void
install_appearance(GObjectClass *klass)
{
  /**
   * VlxSliceRenderer:label-style:
   *
   * Whether labels are filled, outlined or both.
   */
  vlx_install_enum(klass, FIELD(label_style), "label-style", "Label style",
                   "Whether labels are filled, outlined or both", VLX_TYPE_LABEL_STYLE,
                   VLX_LABEL_STYLE_BOTH);
  /**
   * VlxSliceRenderer:label-opacity:
   *
   * The opacity of the labels' fill, from 0 to 1.
   */
  vlx_install_double(klass, FIELD(label_opacity), "label-opacity", "Label opacity",
                     "The opacity of the labels' fill", 0, 1, VLX_DEFAULT_LABEL_OPACITY);
  /**
   * VlxSliceRenderer:outline-width:
   *
   * The width in pixels of the labels' outlines, which lie inside them.
   */
  vlx_install_double(klass, FIELD(outline_width), "outline-width", "Outline width",
                     "The width of the labels' outlines in pixels", 1, VLX_RESLICE_MARGIN, 1);
  /**
   * VlxSliceRenderer:show-shapes:
   *
   * Whether to draw the outlines of the surfaces that the plane cuts, and the markers in the slice.
   */
  vlx_install_boolean(klass, FIELD(show_shapes), "show-shapes", "Show shapes",
                      "Whether to draw the outlines of surfaces, and markers", TRUE);
  /**
   * VlxSliceRenderer:show-cursor:
   *
   * Whether to draw a crosshair at the cursor.
   */
  vlx_install_boolean(klass, FIELD(show_cursor), "show-cursor", "Show cursor",
                      "Whether to draw a crosshair at the cursor", FALSE);
  /**
   * VlxSliceRenderer:annotate:
   *
   * Whether each picture holds the measurements, the crosshair and what
   * [property@SliceRenderer:figure] asks for. A program that draws them itself, with
   * [method@Figure.draw] and [method@SliceRenderer.draw_cursor], turns it off.
   */
  vlx_install_boolean(klass, FIELD(annotate), "annotate", "Annotate",
                      "Whether pictures hold the measurements and the figure", TRUE);
  /**
   * VlxSliceRenderer:pixel-scale:
   *
   * The number of the picture's pixels for each pixel of a line's width or a marker's size. Use 2
   * for a HiDPI screen.
   */
  vlx_install_double(klass, FIELD(pixel_scale), "pixel-scale", "Pixel scale",
                     "A factor on the size of lines and markers", 0.01, 64, 1);
}

void
vlx_slice_renderer_install_settings(GObjectClass *klass)
{
  install_geometry(klass);
  install_appearance(klass);
}
