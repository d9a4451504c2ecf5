/* The scene's clips, surfaces and markers, and the controls of the one that is selected. */
#pragma once

#include <volumex-gtk.h>

#define VIEWER_TYPE_SHAPES_PAGE (viewer_shapes_page_get_type())
G_DECLARE_FINAL_TYPE(ViewerShapesPage, viewer_shapes_page, VIEWER, SHAPES_PAGE, GtkBox)

ViewerShapesPage *viewer_shapes_page_new(VlxVolumeView *view);

/* Puts a clip, a surface or a marker in the scene and selects it. A mesh stays where it is, with
 * its handle in its middle. */
void viewer_shapes_page_add(ViewerShapesPage *self, GObject *shape, const char *name);
void viewer_shapes_page_clear(ViewerShapesPage *self);

/* Adds a clip that opens up the side that faces the user. */
void viewer_shapes_page_cut(ViewerShapesPage *self, VlxClipShape shape);

/* At the point that was last picked. */
void viewer_shapes_page_add_marker(ViewerShapesPage *self);

/* Tells it of a click on something that is called @name, or NULL. While the page is shown, the
 * selected clip goes there. */
void viewer_shapes_page_point_at(ViewerShapesPage *self, const VlxPick *pick, const char *name);
