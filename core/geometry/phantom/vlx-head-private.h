/* The phantom's anatomy, as a function of the place. RAS mm, from a point between the ears. */
#pragma once

#include <glib.h>

/* The labels. Programs may rely on these numbers, so new ones go at the end. */
typedef enum {
  VLX_HEAD_AIR,
  VLX_HEAD_SOFT_TISSUE,
  VLX_HEAD_SKULL_CAP,
  VLX_HEAD_SKULL_BASE,
  VLX_HEAD_JAW,
  VLX_HEAD_TEETH,
  VLX_HEAD_SPINE,
  VLX_HEAD_EYES,
  VLX_HEAD_FRONTAL_LOBE,
  VLX_HEAD_PARIETAL_LOBE,
  VLX_HEAD_TEMPORAL_LOBE,
  VLX_HEAD_OCCIPITAL_LOBE,
  VLX_HEAD_WHITE_MATTER,
  VLX_HEAD_CEREBELLUM,
  VLX_HEAD_BRAIN_STEM,
  VLX_HEAD_VENTRICLES,
  VLX_HEAD_LESION,
  VLX_HEAD_N_PARTS
} VlxHeadPart;

#define VLX_HEAD_AIR_VALUE (-1000)

typedef struct {
  float value; /* Hounsfield units */
  VlxHeadPart part;
  float clearance; /* at least this many mm around the place are air too */
} VlxHeadSample;

/* Edges are blurred over @blur mm to either side, as a scanner blurs them. */
VlxHeadSample vlx_head_sample(float x, float y, float z, float blur);
