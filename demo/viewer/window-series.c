/* The main window: the bar that chooses a series or a frame. */
#include "window-private.h"

#include "controls.h"

/* Puts the series chooser and the frame slider back to what is shown. */
void
viewer_window_show_position(ViewerWindow *self)
{
  self->is_updating = TRUE;
  gtk_combo_box_set_active_id(GTK_COMBO_BOX(self->series), self->series_id);
  gtk_range_set_value(GTK_RANGE(self->frame), self->shown_frame + 1);
  self->is_updating = FALSE;
}

void
viewer_window_offer_series(ViewerWindow *self, const ViewerLoad *load)
{
  g_free(self->volume_path);
  g_free(self->series_id);
  self->volume_path = g_strdup(load->volume_path);
  self->series_id = g_strdup(load->series);
  self->shown_frame = load->frame;

  self->is_updating = TRUE;
  gtk_combo_box_text_remove_all(GTK_COMBO_BOX_TEXT(self->series));
  for (guint i = 0; i < load->series_ids->len; i++)
    gtk_combo_box_text_append(GTK_COMBO_BOX_TEXT(self->series), load->series_ids->pdata[i],
                              load->series_titles->pdata[i]);
  gtk_range_set_range(GTK_RANGE(self->frame), 1, MAX(load->frames, 2));
  viewer_window_show_position(self);
  gtk_widget_set_visible(self->series_box, load->series_ids->len > 1);
  gtk_widget_set_visible(self->frame_box, load->frames > 1);
  gtk_widget_set_visible(self->series_bar, load->series_ids->len > 1 || load->frames > 1);
}

static void
read_again(ViewerWindow *self, const char *series, guint frame, gboolean is_next_frame)
{
  ViewerLoad *load = viewer_load_new();

  load->volume_path = g_strdup(self->volume_path);
  load->series = g_strdup(series);
  load->frame = frame;
  load->is_next_frame = is_next_frame;
  viewer_window_load(self, load);
}

/* A frame that is being read is finished first, or a drag would show none. */
void
viewer_window_follow_frame(ViewerWindow *self)
{
  guint frame = gtk_range_get_value(GTK_RANGE(self->frame)) - 0.5;

  if (!self->is_updating && frame != self->shown_frame && self->load == NULL)
    read_again(self, self->series_id, frame, TRUE);
}

static void
on_series_changed(ViewerWindow *self)
{
  if (!self->is_updating)
    read_again(self, gtk_combo_box_get_active_id(GTK_COMBO_BOX(self->series)), 0, FALSE);
}

void
viewer_window_series_init(ViewerWindow *self)
{
  if (gtk_widget_get_direction(self->frame) == GTK_TEXT_DIR_RTL)
    gtk_scale_set_value_pos(GTK_SCALE(self->frame), GTK_POS_LEFT);
  viewer_controls_ellipsize(GTK_COMBO_BOX_TEXT(self->series));
  g_signal_connect_swapped(self->series, "changed", G_CALLBACK(on_series_changed), self);
  g_signal_connect_swapped(self->frame, "value-changed", G_CALLBACK(viewer_window_follow_frame),
                           self);
}
