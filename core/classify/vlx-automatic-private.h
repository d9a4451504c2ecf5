/* The automatic transfer function, which a volume is drawn with while its own has no points. */
#pragma once

#include "classify/vlx-survey-private.h"
#include "model/vlx-volume-private.h"

/* What data is taken for, by itself. */
typedef enum {
  VLX_DATA_CONSTANT,
  VLX_DATA_MASK,
  VLX_DATA_LABELS,
  VLX_DATA_CT,
  VLX_DATA_SUBJECT, /* that stands out from its surroundings, as in MR */
  VLX_DATA_GLOW,    /* values that only thin out, as in angiography */
  VLX_DATA_UPTAKE,  /* a dim body with bright parts, as in PET */
  VLX_DATA_SIGNED,
  VLX_DATA_DOSE,
} VlxDataKind;

VlxDataKind vlx_automatic_kind(const VlxSurvey *survey);

/* A default row for the first component of @voxels, which are locked. It depends on their contents
 * alone, and takes a few milliseconds at any size, since it is asked again after every edit. */
VlxRow *vlx_automatic_row(const VlxVoxels *voxels);

/* The same for a locked volume, with regard to its settings, the part that it plays and, in a time
 * series, all frames. */
VlxRow *vlx_automatic_row_for(const VlxVolumeSnapshot *volume);

/* What a locked volume is taken for, in 3D and on slices alike. */
typedef struct {
  enum {
    VLX_OVERLAY_ANATOMY,
    VLX_OVERLAY_HEAT,   /* a map that is clear below the threshold, such as a PET */
    VLX_OVERLAY_SIGNED, /* a map that is clear within the threshold of 0 */
    VLX_OVERLAY_DOSE,   /* a radiation dose, in a wash from blue to red */
    VLX_OVERLAY_CHANNEL,
  } kind;
  double threshold, top; /* the real values from which it shows, and at which it is brightest */
} VlxOverlay;

VlxOverlay vlx_automatic_overlay(const VlxVolumeSnapshot *volume);

/* The look of a dose, a signed map or an uptake that is shown alone. */
VlxRow *vlx_lone_map_look(VlxDataKind kind, const VlxSurvey *survey, const VlxVoxels *voxels);

/* Logs what vlx_volume_check_look() would say, and returns whether there was anything. */
gboolean vlx_tell_of_faint_look(const VlxVolumeSnapshot *volume);

/* An opacity unit in mm, with 0 standing for 1/256 of the longest side of @volume. */
double vlx_opacity_unit(double unit, const VlxVoxels *volume);

/* A default row through some colours and opacities, in rising order of their values. */
typedef struct {
  double value, red, green, blue, opacity;
} VlxStop;

VlxRow *vlx_row_from_stops(const VlxStop *stops, gsize count, double unit);

#define VLX_ROW_OF_STOPS(unit, ...)                  \
  vlx_row_from_stops((const VlxStop[]){__VA_ARGS__}, \
                     G_N_ELEMENTS(((const VlxStop[]){__VA_ARGS__})), unit)

/* A colour and an opacity for each 1/256 of the volume, from the id alone. */
VlxColor vlx_automatic_label_color(gint64 id);
