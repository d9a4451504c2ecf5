/* The check box, caption and opacity slider of the editors for one label. */
#pragma once

#include "editor/vlx-tf-editor-private.h"

typedef struct {
  /* Children of the editor's template, by these names: */
  GtkToggleButton *shown;
  GtkLabel *caption_label;
  GtkRange *slider;
  GtkLabel *percent;

  VlxTFEditor *editor;
  GtkWidget *colors; /* the editor's own control for them */
  char *caption;
  GArray *shape; /* the opacity curve when it was last above 0 */
  gboolean showing;
} VlxLabelControls;

/* Binds the template's children to the controls at @offset in the instance. */
void vlx_label_controls_bind(GtkWidgetClass *klass, gssize offset);
GParamSpec *vlx_label_controls_caption_property(void);

void vlx_label_controls_init(VlxLabelControls *self, VlxTFEditor *editor, GtkWidget *colors);
void vlx_label_controls_clear(VlxLabelControls *self);
void vlx_label_controls_refresh(VlxLabelControls *self);
void vlx_label_controls_set_caption(VlxLabelControls *self, const char *caption);
