#include "view/vlx-view-private.h"

#include <math.h>

void
vlx_view_connect(GtkWidget *view, gpointer emitter, const char *signal, GCallback handler,
                 gpointer part)
{
  GClosure *closure = g_cclosure_new_swap(handler, part, NULL);

  g_object_watch_closure(G_OBJECT(view), closure);
  g_signal_connect_closure(emitter, signal, closure, FALSE);
}

gboolean
vlx_view_awaits_layout(GtkWidget *view)
{
  return gtk_widget_get_allocated_width(view) <= 1 && gtk_widget_get_allocated_height(view) <= 1;
}

void
vlx_view_get_size(GtkWidget *view, int natural_side, int *width, int *height)
{
  if (vlx_view_awaits_layout(view)) {
    gtk_widget_get_size_request(view, width, height);
    *width = *width > 0 ? *width : natural_side;
    *height = *height > 0 ? *height : natural_side;
  } else {
    *width = gtk_widget_get_allocated_width(view);
    *height = gtk_widget_get_allocated_height(view);
  }
}

double
vlx_view_size_capture(GtkWidget *view, int natural_side, guint *width, guint *height)
{
  int view_width, view_height;

  vlx_view_get_size(view, natural_side, &view_width, &view_height);
  if (*width == 0 && *height == 0)
    *width = view_width * gtk_widget_get_scale_factor(view);
  if (*width == 0)
    *width = CLAMP(round((double)*height * view_width / view_height), 1, G_MAXINT);
  if (*height == 0)
    *height = CLAMP(round((double)*width * view_height / view_width), 1, G_MAXINT);
  return fmin((double)*width / view_width, (double)*height / view_height);
}

double
vlx_view_get_number(gpointer object, const char *property)
{
  double value;

  g_object_get(object, property, &value, NULL);
  return value;
}

void
vlx_view_set_number(gpointer object, const char *property, double value)
{
  GParamSpecDouble *range =
      G_PARAM_SPEC_DOUBLE(g_object_class_find_property(G_OBJECT_GET_CLASS(object), property));

  if (!isnan(value))
    g_object_set(object, property, CLAMP(value, range->minimum, range->maximum), NULL);
}
