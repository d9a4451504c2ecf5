/* The main window: what it says of the place that was picked. */
#include "window-private.h"

#include "figures.h"
#include "label-looks.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* Takes over @figures, for the %s in @format. */
static void
add_detail(GString *details, const char *format, char *figures)
{
  g_string_append(details, details->len > 0 ? "   " : "");
  g_string_append_printf(details, format, figures);
  g_free(figures);
}

void
viewer_window_show_pick(ViewerWindow *self, const VlxPick *pick)
{
  g_autofree char *title = NULL;
  g_autoptr(GString) details = g_string_new(NULL);

  if (pick->object != NULL)
    title = g_strdup(viewer_shapes_page_get_name(pick->object));
  else if (pick->label_id != 0)
    title = viewer_name_label(vlx_volume_view_get_transfer_function(self->view), pick->label_id);
  if (pick->object == NULL && pick->label_id != 0)
    add_detail(details, _("label %s"), viewer_figures("%lld", (long long)pick->label_id));
  if (!isnan(pick->value))
    add_detail(details, _("value %s"), viewer_figures("%.5g", pick->value));
  if (pick->voxel_x >= 0)
    add_detail(details, _("voxel %s"),
               viewer_figures_point(0, pick->voxel_x, pick->voxel_y, pick->voxel_z));
  /* Translators: x, y and z */
  add_detail(details, _("at %s mm"), viewer_figures_point(1, pick->x, pick->y, pick->z));

  gtk_label_set_text(GTK_LABEL(self->pick_title), title);
  gtk_widget_set_visible(self->pick_title, title != NULL);
  gtk_label_set_text(GTK_LABEL(self->pick_details), details->str);
  gtk_widget_show(self->readout);
  viewer_shapes_page_point_at(self->shapes_page, pick, title);
  if (pick->object == NULL)
    viewer_labels_page_select(self->labels_page, pick->label_id);
}
