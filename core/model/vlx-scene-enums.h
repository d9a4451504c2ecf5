/* The choices among the properties of a scene. */
#pragma once

#include "base/vlx-common.h"

G_BEGIN_DECLS

/**
 * VlxMode:
 * @VLX_MODE_AUTO: Direct for RGB and RGBA data, and diffuse for the rest.
 * @VLX_MODE_IDLE: No volume is drawn, only the background.
 * @VLX_MODE_DIRECT: RGB or RGBA data is shown as it is, with no transfer function.
 * @VLX_MODE_CLASSIFIED: Coloured by the transfer function, unlit.
 * @VLX_MODE_DIFFUSE: Coloured by the transfer function, and lit.
 * @VLX_MODE_SPECULAR: Coloured by the transfer function, and lit with highlights.
 *
 * How voxels get their colour, and whether they are lit.
 */
typedef enum {
  VLX_MODE_AUTO,
  VLX_MODE_IDLE,
  VLX_MODE_DIRECT,
  VLX_MODE_CLASSIFIED,
  VLX_MODE_DIFFUSE,
  VLX_MODE_SPECULAR,
} VlxMode;

/**
 * VlxBlendMode:
 * @VLX_BLEND_MODE_COMPOSITE: Each sample emits light and absorbs the light from behind it.
 * @VLX_BLEND_MODE_MIN_OPACITY: The colour of the visible sample with the least opacity.
 * @VLX_BLEND_MODE_MAX_OPACITY: The colour of the sample with the greatest opacity.
 * @VLX_BLEND_MODE_FIRST_HIT: The colour of the nearest visible sample.
 * @VLX_BLEND_MODE_MAXIMUM: The greatest value, classified and unlit.
 * @VLX_BLEND_MODE_MINIMUM: The least value, classified and unlit.
 * @VLX_BLEND_MODE_AVERAGE: The mean value, classified and unlit.
 * @VLX_BLEND_MODE_ADDITIVE: The sum of the light that the samples emit, with no absorption.
 *
 * How the samples along a ray become a pixel.
 */
typedef enum {
  VLX_BLEND_MODE_COMPOSITE,
  VLX_BLEND_MODE_MIN_OPACITY,
  VLX_BLEND_MODE_MAX_OPACITY,
  VLX_BLEND_MODE_FIRST_HIT,
  VLX_BLEND_MODE_MAXIMUM,
  VLX_BLEND_MODE_MINIMUM,
  VLX_BLEND_MODE_AVERAGE,
  VLX_BLEND_MODE_ADDITIVE,
} VlxBlendMode;

/**
 * VlxAlphaTest:
 * @VLX_ALPHA_TEST_ALWAYS: All samples are kept.
 * @VLX_ALPHA_TEST_GREATER: Samples with an opacity above the threshold.
 * @VLX_ALPHA_TEST_LESS: Samples with an opacity below the threshold.
 * @VLX_ALPHA_TEST_EQUAL: Samples with an opacity within 1/510 of the threshold.
 *
 * Which samples are kept, by their opacity for each opacity unit.
 */
typedef enum {
  VLX_ALPHA_TEST_ALWAYS,
  VLX_ALPHA_TEST_GREATER,
  VLX_ALPHA_TEST_LESS,
  VLX_ALPHA_TEST_EQUAL,
} VlxAlphaTest;

/**
 * VlxGradientMethod:
 * @VLX_GRADIENT_METHOD_ZUCKER_HUMMEL: Weights 1, √2/2 and √3/3 for centre, edge and corner: the
 *   smoothest.
 * @VLX_GRADIENT_METHOD_CENTRAL: The two nearest voxels on each axis: the sharpest.
 * @VLX_GRADIENT_METHOD_SOBEL: Weights 4, 2 and 1.
 *
 * How gradients are estimated from the 3×3×3 voxels around each one.
 */
typedef enum {
  VLX_GRADIENT_METHOD_ZUCKER_HUMMEL,
  VLX_GRADIENT_METHOD_CENTRAL,
  VLX_GRADIENT_METHOD_SOBEL,
} VlxGradientMethod;

/**
 * VlxFilter:
 * @VLX_FILTER_LINEAR: Trilinear.
 * @VLX_FILTER_NEAREST: The nearest voxel.
 * @VLX_FILTER_CUBIC: Mitchell–Netravali tricubic.
 *
 * How values are interpolated between the centres of voxels.
 */
typedef enum {
  VLX_FILTER_LINEAR,
  VLX_FILTER_NEAREST,
  VLX_FILTER_CUBIC,
} VlxFilter;

/**
 * VlxPixelFilter:
 * @VLX_PIXEL_FILTER_BOX: Equally, within the pixel.
 * @VLX_PIXEL_FILTER_TENT: Falling evenly to 0 one pixel away.
 * @VLX_PIXEL_FILTER_GAUSSIAN: A bell with a deviation of half a pixel.
 * @VLX_PIXEL_FILTER_MITCHELL: The Mitchell–Netravali cubic, two pixels each way.
 * @VLX_PIXEL_FILTER_LANCZOS: A windowed sinc, three pixels each way: the sharpest.
 *
 * How nearby rays are weighted in a pixel.
 */
typedef enum {
  VLX_PIXEL_FILTER_BOX,
  VLX_PIXEL_FILTER_TENT,
  VLX_PIXEL_FILTER_GAUSSIAN,
  VLX_PIXEL_FILTER_MITCHELL,
  VLX_PIXEL_FILTER_LANCZOS,
} VlxPixelFilter;

/**
 * VlxFog:
 * @VLX_FOG_NONE: There is no fog.
 * @VLX_FOG_LINEAR: A colour keeps the share (end − z) / (end − start).
 * @VLX_FOG_EXP: A colour keeps the share e^(−density·z).
 * @VLX_FOG_EXP2: A colour keeps the share e^(−(density·z)²).
 *
 * How a colour fades into the fog's at the depth z behind the front of the scene.
 */
typedef enum {
  VLX_FOG_NONE,
  VLX_FOG_LINEAR,
  VLX_FOG_EXP,
  VLX_FOG_EXP2,
} VlxFog;

/**
 * VlxRenderStyle:
 * @VLX_RENDER_STYLE_SMOOTH: In continuous tones.
 * @VLX_RENDER_STYLE_CEL: In a few flat tones, with outlines.
 *
 * How light is drawn.
 */
typedef enum {
  VLX_RENDER_STYLE_SMOOTH,
  VLX_RENDER_STYLE_CEL,
} VlxRenderStyle;

/**
 * VlxStereo:
 * @VLX_STEREO_NONE: One eye only.
 * @VLX_STEREO_ANAGLYPH: Red for the left eye and cyan for the right.
 * @VLX_STEREO_SIDE_BY_SIDE: The left eye's in the left half of the picture.
 *
 * How the pictures for two eyes are shown.
 */
typedef enum {
  VLX_STEREO_NONE,
  VLX_STEREO_ANAGLYPH,
  VLX_STEREO_SIDE_BY_SIDE,
} VlxStereo;

/**
 * VlxIllumination:
 * @VLX_ILLUMINATION_LOCAL: The light reaches every sample, and nothing casts a shadow.
 * @VLX_ILLUMINATION_SHADOWS: The key light is dimmed by what lies between it and each sample.
 * @VLX_ILLUMINATION_PATH_TRACED: Light from the key light and the environment is followed as it
 *   scatters, along random paths.
 *
 * How light travels through the scene.
 */
typedef enum {
  VLX_ILLUMINATION_LOCAL,
  VLX_ILLUMINATION_SHADOWS,
  VLX_ILLUMINATION_PATH_TRACED,
} VlxIllumination;

/**
 * VlxToneMapping:
 * @VLX_TONE_MAPPING_FILMIC: Bright light rolls off gently toward white.
 * @VLX_TONE_MAPPING_NONE: Light above white is cut off.
 *
 * How the light of a path-traced picture is fitted to the range of a screen.
 */
typedef enum {
  VLX_TONE_MAPPING_FILMIC,
  VLX_TONE_MAPPING_NONE,
} VlxToneMapping;

G_END_DECLS
