/* VlxScene: the properties that are plain values. The view, Glade and the command line all take
 * them from here. */
#include "model/vlx-scene-private.h"

#include "model/vlx-property-private.h"
#include "vlx-enum-types.h"

#define FIELD(name) G_STRUCT_OFFSET(VlxScene, settings.name)

static void
install_picture(GObjectClass *klass)
{
  /**
   * VlxScene:mode:
   *
   * How voxels get their colour: from their own RGB values or through the transfer function, and
   * then with or without light.
   */
  vlx_install_enum(klass, FIELD(mode), "mode", "Mode",
                   "Whether voxels are shown as they are, classified, or classified and lit",
                   VLX_TYPE_MODE, VLX_MODE_AUTO);
  /**
   * VlxScene:blend-mode:
   *
   * How the samples along a ray are combined into a pixel. Until it is set, it follows the
   * [property@TransferFunction:blend-mode] of the first visible volume whose transfer function is
   * made for another mode than composite. Setting it turns on [property@Scene:blend-mode-set].
   */
  vlx_install_enum(klass, FIELD(blend_mode), "blend-mode", "Blend mode",
                   "How the samples along a ray become a pixel", VLX_TYPE_BLEND_MODE,
                   VLX_BLEND_MODE_COMPOSITE);
  /**
   * VlxScene:blend-mode-set:
   *
   * Whether [property@Scene:blend-mode] has been set. Turn it off to let the transfer functions
   * choose the blend mode again.
   */
  vlx_install_boolean(klass, G_STRUCT_OFFSET(VlxScene, blend_mode_set), "blend-mode-set",
                      "Blend mode set",
                      "Whether the blend mode overrides that of the transfer functions", FALSE);
  /**
   * VlxScene:alpha-test:
   *
   * Which samples are drawn. The test compares the opacity that the transfer function gives a
   * sample with [property@Scene:alpha-threshold], and a sample that fails it is left out.
   */
  vlx_install_enum(klass, FIELD(alpha_test), "alpha-test", "Alpha test",
                   "Which samples are drawn, by comparing their opacity with the alpha threshold",
                   VLX_TYPE_ALPHA_TEST, VLX_ALPHA_TEST_ALWAYS);
  /**
   * VlxScene:alpha-threshold:
   *
   * The opacity, from 0 to 1, that [property@Scene:alpha-test] compares each sample with. It has no
   * effect while that is `always`.
   */
  vlx_install_double(klass, FIELD(alpha_threshold), "alpha-threshold", "Alpha threshold",
                     "The opacity that the alpha test compares with", 0, 1, 0.3);
  /**
   * VlxScene:scale-x:
   *
   * A factor that stretches all volumes along the first volume's x axis, which runs from column to
   * column. Its first voxel stays where it is. Only the 3D picture is stretched: slices and
   * measurements stay in true millimetres.
   */
  vlx_install_double(klass, FIELD(scale.x), "scale-x", "Scale x",
                     "A factor that stretches the 3D picture along the volume's x axis", 1e-3, 1e3,
                     1);
  /**
   * VlxScene:scale-y:
   *
   * A factor that stretches all volumes along the first volume's y axis, which runs from row to
   * row. Only the 3D picture is stretched.
   */
  vlx_install_double(klass, FIELD(scale.y), "scale-y", "Scale y",
                     "A factor that stretches the 3D picture along the volume's y axis", 1e-3, 1e3,
                     1);
  /**
   * VlxScene:scale-z:
   *
   * A factor that stretches all volumes along the first volume's z axis, which runs from slice to
   * slice. Only the 3D picture is stretched.
   */
  vlx_install_double(klass, FIELD(scale.z), "scale-z", "Scale z",
                     "A factor that stretches the 3D picture along the volume's z axis", 1e-3, 1e3,
                     1);
  /**
   * VlxScene:show-boundary-box:
   *
   * Whether the 3D picture shows the twelve edges of the box around the volumes.
   */
  vlx_install_boolean(klass, FIELD(show_boundary_box), "show-boundary-box", "Show boundary box",
                      "Whether to draw the box around the volumes", TRUE);
  /**
   * VlxScene:boundary-box-color:
   *
   * The colour of the box around the volumes.
   */
  vlx_install_color(klass, FIELD(boundary_box_color), "boundary-box-color", "Boundary box colour",
                    "The colour of the box around the volumes", (VlxColor){0.45, 0.5, 0.55, 1});
  /**
   * VlxScene:background-color:
   *
   * The colour behind everything, in the 3D picture and on slices. It may be transparent.
   */
  vlx_install_color(klass, FIELD(background_color), "background-color", "Background colour",
                    "The colour behind everything; it may be transparent", (VlxColor){0, 0, 0, 1});
}

static void
install_sampling(GObjectClass *klass)
{
  /**
   * VlxScene:filter:
   *
   * How values are interpolated between the centres of voxels, in the 3D picture and on slices.
   * Labels are never interpolated.
   */
  vlx_install_enum(klass, FIELD(filter), "filter", "Filter",
                   "How values are interpolated between voxels", VLX_TYPE_FILTER,
                   VLX_FILTER_LINEAR);
  /**
   * VlxScene:ray-samples:
   *
   * The number of samples along a ray from the front of the volumes to their back. With 0, the
   * size of the voxels decides. It is ignored while [property@Scene:step] is above 0.
   */
  vlx_install_uint(klass, FIELD(ray_samples), "ray-samples", "Ray samples",
                   "The number of samples along a ray across the volume; 0 suits the voxel size", 0,
                   32768, 0);
  /**
   * VlxScene:step:
   *
   * The distance between the samples along a ray, in mm. Above 0 it overrides
   * [property@Scene:ray-samples]. With 0, that or else the size of the voxels decides. It is never
   * less than 1/32768 of the volume's diagonal.
   */
  vlx_install_double(
      klass, FIELD(step), "step", "Step",
      "The mm between the samples along a ray; 0 follows the ray samples or the voxel size", 0, 1e9,
      0);
  /**
   * VlxScene:pre-integration:
   *
   * Whether the transfer function is integrated over all the values between one sample and the
   * next, so that a narrow peak in it is never missed. It applies to scalar data in the composite
   * and additive blend modes.
   */
  vlx_install_boolean(klass, FIELD(pre_integration), "pre-integration", "Pre-integration",
                      "Whether to integrate the transfer function between samples, so that thin "
                      "layers are never missed",
                      FALSE);
  /**
   * VlxScene:smooth-labels:
   *
   * Whether the boundaries between labels are smoothed in 3D, instead of following the voxels'
   * faces. A sample then takes the label with the most weight among the eight voxels around it.
   */
  vlx_install_boolean(klass, FIELD(smooth_labels), "smooth-labels", "Smooth labels",
                      "Whether to smooth the boundaries between labels", FALSE);
  /**
   * VlxScene:pixel-samples:
   *
   * The number of rays for each pixel, or of paths in path tracing. More than one smooths edges,
   * since the rays and their samples are stratified and jittered. Until it is set, it is 64 in path
   * tracing and 1 otherwise. Setting it turns on [property@Scene:pixel-samples-set].
   */
  vlx_install_uint(klass, FIELD(pixel_samples), "pixel-samples", "Pixel samples",
                   "Rays for each pixel", 1, 1024, 1);
  /**
   * VlxScene:pixel-samples-set:
   *
   * Whether [property@Scene:pixel-samples] has been set. Turn it off to let
   * [property@Scene:illumination] choose the number again.
   */
  vlx_install_boolean(klass, G_STRUCT_OFFSET(VlxScene, pixel_samples_set), "pixel-samples-set",
                      "Pixel samples set", "Whether the pixel samples hold in any illumination",
                      FALSE);
  /**
   * VlxScene:pixel-filter:
   *
   * The reconstruction filter that weights nearby rays in a pixel, when
   * [property@Scene:pixel-samples] is above 1.
   */
  vlx_install_enum(klass, FIELD(pixel_filter), "pixel-filter", "Pixel filter",
                   "How nearby rays are weighted in a pixel", VLX_TYPE_PIXEL_FILTER,
                   VLX_PIXEL_FILTER_BOX);
}

static void
install_light(GObjectClass *klass)
{
  /**
   * VlxScene:gradient-method:
   *
   * How the gradient of the values is estimated. The gradient is the normal that a sample is lit
   * by.
   */
  vlx_install_enum(klass, FIELD(gradient_method), "gradient-method", "Gradient method",
                   "How the gradients that serve as normals are estimated",
                   VLX_TYPE_GRADIENT_METHOD, VLX_GRADIENT_METHOD_ZUCKER_HUMMEL);
  /**
   * VlxScene:ambient-color:
   *
   * The colour of the ambient light, which reaches every sample whichever way it faces. In path
   * tracing it is the colour of the `uniform` environment.
   */
  vlx_install_color(klass, FIELD(ambient_color), "ambient-color", "Ambient colour",
                    "The colour of the ambient light, which reaches everything",
                    (VlxColor){0.2, 0.2, 0.2, 1});
  /**
   * VlxScene:diffuse-color:
   *
   * The colour of the key light, which is the one directional light. A surface gets all of it when
   * it faces the light.
   */
  vlx_install_color(klass, FIELD(diffuse_color), "diffuse-color", "Diffuse colour",
                    "The colour of the key light", (VlxColor){1, 1, 1, 1});
  /**
   * VlxScene:specular-color:
   *
   * The colour of the highlights in the `specular` mode.
   */
  vlx_install_color(klass, FIELD(specular_color), "specular-color", "Specular colour",
                    "The colour of highlights", (VlxColor){1, 1, 1, 1});
  /**
   * VlxScene:shininess:
   *
   * The Blinn–Phong exponent of the `specular` mode. A higher one gives smaller, sharper
   * highlights.
   */
  vlx_install_double(klass, FIELD(shininess), "shininess", "Shininess",
                     "The specular exponent; a higher one gives smaller highlights", 0, 10000, 128);
  /**
   * VlxScene:light-azimuth:
   *
   * The direction of the key light, in degrees from the eye toward the picture's right. The light
   * moves with the camera, and with both angles at 0 it is a headlight.
   */
  vlx_install_double(
      klass, FIELD(light_azimuth), "light-azimuth", "Light azimuth",
      "The key light's direction, in degrees from the eye toward the picture's right", -360, 360,
      0);
  /**
   * VlxScene:light-elevation:
   *
   * The direction of the key light, in degrees from the eye toward the picture's top.
   */
  vlx_install_double(klass, FIELD(light_elevation), "light-elevation", "Light elevation",
                     "The key light's direction, in degrees from the eye toward the picture's top",
                     -360, 360, 0);
}

static void
install_illumination(GObjectClass *klass)
{
  /**
   * VlxScene:illumination:
   *
   * How light travels through the scene. Shadows show best once [property@Scene:light-azimuth] or
   * [property@Scene:light-elevation] has moved the key light away from the eye.
   */
  vlx_install_enum(klass, FIELD(illumination), "illumination", "Illumination",
                   "How light travels through the scene", VLX_TYPE_ILLUMINATION,
                   VLX_ILLUMINATION_LOCAL);
  /**
   * VlxScene:shadow-softness:
   *
   * The angular radius of the key light, in degrees. With 0, shadows are sharp. A greater radius
   * blurs a shadow more with its distance from what casts it.
   */
  vlx_install_double(klass, FIELD(shadow_softness), "shadow-softness", "Shadow softness",
                     "The key light's angular radius in degrees; 0 for sharp shadows", 0, 45, 5);
  /**
   * VlxScene:environment:
   *
   * The light that comes from all around in path tracing. It is "studio", or "uniform", which has
   * the colour [property@Scene:ambient-color], or the path of a panorama in the Radiance (.hdr)
   * format.
   */
  vlx_install_string(klass, FIELD(environment), "environment", "Environment",
                     "The light from all around in path tracing: studio, uniform or an .hdr file",
                     "studio");
  /**
   * VlxScene:exposure:
   *
   * How much a path-traced picture is brightened, in stops. Each stop doubles the light, and a
   * negative number darkens the picture.
   */
  vlx_install_double(klass, FIELD(exposure), "exposure", "Exposure",
                     "The stops by which a path-traced picture is brightened", -20, 20, 0);
  /**
   * VlxScene:tone-mapping:
   *
   * How the light of a path-traced picture is fitted to the range of a screen.
   */
  vlx_install_enum(klass, FIELD(tone_mapping), "tone-mapping", "Tone mapping",
                   "How the light of a path-traced picture is fitted to a screen",
                   VLX_TYPE_TONE_MAPPING, VLX_TONE_MAPPING_FILMIC);
  /**
   * VlxScene:denoise:
   *
   * Whether the noise of a path-traced picture is filtered out. A denoiser may invent detail, or
   * remove some that is real.
   */
  vlx_install_boolean(klass, FIELD(denoise), "denoise", "Denoise",
                      "Whether to filter out the noise of path tracing, which may invent detail",
                      TRUE);
}

static void
install_depth_cues(GObjectClass *klass)
{
  /**
   * VlxScene:fog:
   *
   * How colours fade into [property@Scene:fog-color] with their depth behind the front of the
   * scene.
   */
  vlx_install_enum(klass, FIELD(fog), "fog", "Fog", "How colours fade with depth", VLX_TYPE_FOG,
                   VLX_FOG_NONE);
  /**
   * VlxScene:fog-color:
   *
   * The colour that distant things fade into when there is [property@Scene:fog].
   */
  vlx_install_color(klass, FIELD(fog_color), "fog-color", "Fog colour",
                    "The colour that distant things fade into", (VlxColor){0, 0, 0, 1});
  /**
   * VlxScene:fog-start:
   *
   * The depth at which linear fog begins, in mm behind the front of the scene. The front is the
   * nearest corner of the scene's box.
   */
  vlx_install_double(klass, FIELD(fog_start), "fog-start", "Fog start",
                     "Where linear fog begins, in mm behind the scene's front", 0, 1e9, 0);
  /**
   * VlxScene:fog-end:
   *
   * The depth at which linear fog hides everything, in mm behind the front of the scene. With 0 it
   * is the back of the scene.
   */
  vlx_install_double(
      klass, FIELD(fog_end), "fog-end", "Fog end",
      "Where linear fog hides everything, in mm behind the scene's front; 0 for its back", 0, 1e9,
      0);
  /**
   * VlxScene:fog-density:
   *
   * The density of exponential fog, per mm. With 0 it is 2 divided by the depth of the scene.
   */
  vlx_install_double(klass, FIELD(fog_density), "fog-density", "Fog density",
                     "The density of exponential fog, per mm; 0 suits the scene's depth", 0, 1e9,
                     0);
  /**
   * VlxScene:depth-shading:
   *
   * The strength of ambient occlusion, which darkens folds and cavities. With 0 it is off, and with
   * 1 an enclosed place is black.
   */
  vlx_install_double(klass, FIELD(depth_shading), "depth-shading", "Depth shading",
                     "The strength of ambient occlusion, which darkens folds and cavities", 0, 1,
                     0);
  /**
   * VlxScene:render-style:
   *
   * Whether light is drawn in continuous tones, or in a few flat tones with outlines, as in a
   * cartoon.
   */
  vlx_install_enum(klass, FIELD(render_style), "render-style", "Render style",
                   "Smooth light, or flat tones with outlines", VLX_TYPE_RENDER_STYLE,
                   VLX_RENDER_STYLE_SMOOTH);
  /**
   * VlxScene:cel-levels:
   *
   * The number of tones in cel style.
   */
  vlx_install_uint(klass, FIELD(cel_levels), "cel-levels", "Cel levels",
                   "The number of tones in cel style", 1, 64, 2);
  /**
   * VlxScene:outline-color:
   *
   * The colour of outlines in cel style.
   */
  vlx_install_color(klass, FIELD(outline_color), "outline-color", "Outline colour",
                    "The colour of outlines in cel style", (VlxColor){0, 0, 0, 1});
  /**
   * VlxScene:stereo:
   *
   * Whether the scene is drawn for two eyes, and how their pictures are combined.
   */
  vlx_install_enum(klass, FIELD(stereo), "stereo", "Stereo",
                   "How the pictures for two eyes are shown", VLX_TYPE_STEREO, VLX_STEREO_NONE);
  /**
   * VlxScene:eye-separation:
   *
   * The distance between the eyes in stereo, in mm. With 0 it is 1/30 of their distance to the
   * camera's target.
   */
  vlx_install_double(klass, FIELD(eye_separation), "eye-separation", "Eye separation",
                     "The mm between the eyes; 0 for 1/30 of their distance to the target", 0, 1e9,
                     0);
}

static void
install_cursor(GObjectClass *klass)
{
  /**
   * VlxScene:show-cursor:
   *
   * Whether the 3D picture shows the cursor as a crosshair.
   */
  vlx_install_boolean(klass, FIELD(show_cursor), "show-cursor", "Show cursor",
                      "Whether the 3D picture shows the cursor as a crosshair", FALSE);
  /**
   * VlxScene:cursor-on-top:
   *
   * Whether the crosshair shows through what is in front of it. A view can then move it without
   * rendering the volumes again.
   */
  vlx_install_boolean(klass, FIELD(cursor_on_top), "cursor-on-top", "Cursor on top",
                      "Whether the crosshair shows through what is in front of it", TRUE);
  /**
   * VlxScene:show-axial-plane:
   *
   * Whether the cursor's axial slice is drawn among the volumes.
   */
  vlx_install_boolean(klass, FIELD(show_planes[2]), "show-axial-plane", "Show axial plane",
                      "Whether the cursor's axial slice is drawn among the volumes", FALSE);
  /**
   * VlxScene:show-coronal-plane:
   *
   * Whether the cursor's coronal slice is drawn among the volumes.
   */
  vlx_install_boolean(klass, FIELD(show_planes[1]), "show-coronal-plane", "Show coronal plane",
                      "Whether the cursor's coronal slice is drawn among the volumes", FALSE);
  /**
   * VlxScene:show-sagittal-plane:
   *
   * Whether the cursor's sagittal slice is drawn among the volumes.
   */
  vlx_install_boolean(klass, FIELD(show_planes[0]), "show-sagittal-plane", "Show sagittal plane",
                      "Whether the cursor's sagittal slice is drawn among the volumes", FALSE);
  /**
   * VlxScene:plane-opacity:
   *
   * The opacity, from 0 to 1, of the cursor's slices where they are drawn among the volumes.
   */
  vlx_install_double(klass, FIELD(plane_opacity), "plane-opacity", "Plane opacity",
                     "The opacity of the cursor's planes", 0, 1, 1);
}

void
vlx_scene_install_settings(GObjectClass *klass)
{
  install_picture(klass);
  install_sampling(klass);
  install_light(klass);
  install_illumination(klass);
  install_depth_cues(klass);
  install_cursor(klass);
}
