/* Makes a view's figure look like the rest of the application. */
#pragma once

#include <gtk/gtk.h>
#include <volumex.h>

/* Gives @figure the widget's font, text colour and direction. It is cheap while those stay. */
void vlx_figure_take_style(VlxFigure *figure, GtkWidget *widget);
