#include "pages/steady-view.h"

#include "pages/shape-layout.h"

#include <math.h>

/* What the camera fits, and what it then sees. */
typedef struct {
  guint64 revision;
  guint n_surfaces;
  double volume_bounds[6];
  Vector centre;
  double height; /* of a square picture, in mm */
} Sight;

static Sight
look(VlxScene *scene)
{
  g_autoptr(GList) surfaces = vlx_scene_list_surfaces(scene);
  Sight sight = {vlx_scene_get_revision(scene), g_list_length(surfaces)};
  const Layout square = {scene, 2, 2};

  if (surfaces == NULL)
    return sight;
  memcpy(sight.volume_bounds, vlx_scene_get_volume_bounds(scene), sizeof sight.volume_bounds);
  sight.centre = viewer_layout_unproject(&square, 1, 1, 0);
  sight.height = 2 * viewer_vector_length(viewer_vector_along(
                         viewer_layout_unproject(&square, 1, 0, 0), sight.centre, -1));
  return sight;
}

static gboolean
fits_the_same_things(const Sight *a, const Sight *b)
{
  for (int i = 0; i < 6; i++)
    if (a->volume_bounds[i] != b->volume_bounds[i])
      return FALSE;
  return a->n_surfaces == b->n_surfaces && a->n_surfaces > 0;
}

/* A change of the camera alone keeps the revision. */
static void
on_scene_changed(VlxScene *scene, Sight *last)
{
  VlxCamera *camera = vlx_scene_get_camera(scene);
  const Sight before = *last, now = look(scene);
  double zoom;

  *last = now;
  if (now.revision == before.revision || !fits_the_same_things(&before, &now))
    return;
  g_object_get(camera, "zoom", &zoom, NULL);
  if (fabs(now.height / before.height - 1) > 1e-9)
    viewer_set_number(G_OBJECT(camera), "zoom", zoom * now.height / before.height);
  /* With no volume, the camera looks at the middle of the surfaces. */
  if (viewer_vector_length(viewer_vector_along(now.centre, before.centre, -1)) >
      1e-9 * now.height) {
    g_object_set(camera, "pan-x", 0.0, "pan-y", 0.0, NULL);
    viewer_set_number(G_OBJECT(camera), "target-x", before.centre.x);
    viewer_set_number(G_OBJECT(camera), "target-y", before.centre.y);
    viewer_set_number(G_OBJECT(camera), "target-z", before.centre.z);
  }
}

void
viewer_keep_view_steady(VlxScene *scene)
{
  Sight *last = g_new0(Sight, 1);

  g_object_set_data_full(G_OBJECT(scene), "viewer-sight", last, g_free);
  g_signal_connect(scene, "changed", G_CALLBACK(on_scene_changed), last);
}
