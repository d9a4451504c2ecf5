/* A view offers some properties of its models, such as its scene and its camera, as its own. It
 * keeps no values: the mirror reads and writes the models, and passes on their notifications. */
#pragma once

#include <gtk/gtk.h>
#include <volumex.h>

/* The ids below this one are for the view's own properties. */
#define VLX_MIRROR_FIRST_ID 64

/* The properties of a VlxFigure that both views have. The rest follow the widget's style. */
#define VLX_MIRRORED_OF_FIGURE "show-color-bar show-scale-bar show-orientation title text-scale"

typedef struct {
  GType type;        /* of the model */
  const char *names; /* of its properties, separated by spaces */
} VlxMirroredModel;

/* Installs the named properties in a view's class, with a GdkRGBA in place of a VlxColor. Returns
 * the models' own GParamSpecs, in the same order, which the class keeps for vlx_mirror_new(). */
GPtrArray *vlx_mirror_install(GObjectClass *klass, const VlxMirroredModel *models, gsize n_models);

typedef struct VlxMirror VlxMirror;

VlxMirror *vlx_mirror_new(GtkWidget *view, GPtrArray *originals);
void vlx_mirror_free(VlxMirror *self);

/* Mirrors @model in place of any other of its type, and notifies the values that differ. */
void vlx_mirror_follow(VlxMirror *self, gpointer model);

void vlx_mirror_get(VlxMirror *self, guint id, GValue *value);
void vlx_mirror_set(VlxMirror *self, guint id, const GValue *value);

/* GtkBuilder may set a value before it gives the view the model that the value is meant for. So
 * values are recorded from the first of these calls on, and the second sets them again in the order
 * in which their properties were installed. */
void vlx_mirror_start_recording(VlxMirror *self);
void vlx_mirror_replay(VlxMirror *self);
