/* The picture for a browser with no WebGL 2. It is drawn on the export's thread, so it does without
 * a VlxRenderer. */
#include "web/vlx-web-export-private.h"

#include "figure/vlx-sheet-private.h"
#include "io/picture/vlx-picture-write-private.h"
#include "render/vlx-engine-private.h"
#include "render/vlx-volume-sheet-private.h"

struct VlxWebStill {
  VlxRequest request;
  VlxAnnotations *annotations;
};

VlxWebStill *
vlx_web_still_new(VlxScene *scene, VlxFigure *figure, guint width, guint height)
{
  VlxWebStill *self = g_new(VlxWebStill, 1);

  self->request = (VlxRequest){
      .camera = *vlx_camera_peek_settings(vlx_scene_get_camera(scene)),
      .width = width,
      .height = height,
      .samples = 1,
      .pixel_scale = 1,
      .backend = VLX_BACKEND_CPU,
  };
  self->annotations = vlx_annotations_snapshot(figure, scene);
  /* The export says that they are left out, and one may name the patient. */
  vlx_annotations_drop_texts(self->annotations);
  vlx_scene_snapshot(scene, &self->request.scene);
  if (self->request.scene.settings.illumination == VLX_ILLUMINATION_PATH_TRACED)
    self->request.scene.settings.illumination = VLX_ILLUMINATION_SHADOWS;
  vlx_shapes_take_measurements(self->request.scene.shapes, vlx_scene_snapshot_measurements(scene),
                               vlx_annotations_scale(width, height, 1));
  return self;
}

void
vlx_web_still_name_volume(VlxWebStill *self, guint index, const char *name)
{
  VlxVolumeSnapshot *volume = &self->request.scene.volumes[index];

  g_free(volume->name);
  volume->name = g_strdup(name);
}

void
vlx_web_still_free(VlxWebStill *self)
{
  g_clear_pointer(&self->annotations, vlx_annotations_free);
  vlx_scene_snapshot_clear(&self->request.scene);
  g_free(self->request.pixels);
  g_free(self->request.active_device);
  g_free(self->request.fallback_reason);
  g_free(self);
}

static char *
encode(const VlxRequest *request, GError **error)
{
  const char *format = request->scene.settings.background_color.alpha < 1 ? "png" : "jpeg";
  g_autoptr(GOutputStream) stream = g_memory_output_stream_new_resizable();
  GMemoryOutputStream *memory = G_MEMORY_OUTPUT_STREAM(stream);
  const VlxVoxels picture = {
      .size = {request->width, request->height, 1},
      .components = 4,
      .type = VLX_ELEMENT_TYPE_UINT8,
      .scale = 1,
      .data = (const guint8 *)request->pixels,
  };

  if (!vlx_picture_write(&picture, format, stream, request->cancellable, error))
    return NULL;

  g_autofree char *digits = g_base64_encode(g_memory_output_stream_get_data(memory),
                                            g_memory_output_stream_get_data_size(memory));
  return g_strconcat("data:image/", format, ";base64,", digits, NULL);
}

char *
vlx_web_still_draw(VlxWebStill *self, GCancellable *cancellable, GError **error)
{
  VlxRequest *request = &self->request;
  VlxEngine *engine = vlx_engine_new();

  request->cancellable = cancellable;
  vlx_engine_run(engine, request);
  vlx_engine_free(engine);
  if (request->error == NULL && self->annotations != NULL) {
    VlxSheet *sheet = vlx_volume_sheet_new(request, TRUE);
    vlx_annotations_burn(self->annotations, sheet, request->pixels, 1, &request->error);
    vlx_sheet_free(sheet);
  }
  if (request->error == NULL)
    return encode(request, error);
  g_propagate_error(error, g_steal_pointer(&request->error));
  return NULL;
}
