#include "load/load-looks.h"

#include "arguments.h"
#include "load/load-reader.h"

#include <glib/gi18n-lib.h>

static void
note_presets(ViewerLoad *self, VlxTFFile *file)
{
  g_auto(GStrv) presets = NULL;

  g_object_get(file, "file-presets", &presets, NULL);
  if (presets == NULL || g_strv_length(presets) < 2)
    return;
  g_free(self->presets_path);
  g_free(self->preset);
  g_strfreev(self->presets);
  g_object_get(file, "path", &self->presets_path, "preset", &self->preset, NULL);
  if (self->preset == NULL)
    self->preset = g_strdup(presets[0]);
  self->presets = g_steal_pointer(&presets);
}

void
viewer_load_read_look(ViewerLoad *self, ViewerFile *file, GCancellable *cancellable)
{
  g_autoptr(VlxVolume) stand_in = vlx_volume_new(NULL);
  g_autoptr(VlxTFFile) reader = demo_look_file_new(file->path, stand_in);
  VlxTransferFunction *look = vlx_volume_get_transfer_function(stand_in);
  guint n_warnings = self->warnings->len;

  if (!viewer_load_run_reader(self, reader, cancellable, viewer_load_error_place(self)))
    return;
  g_object_get(reader, "is-table", &file->is_table, NULL);
  if (file->is_table && file->is_guessed && !viewer_is_meant_as_table(file->path)) {
    g_autofree char *name = g_filename_display_basename(file->path);
    g_ptr_array_set_size(self->warnings, (int)n_warnings);
    g_set_error(viewer_load_error_place(self), VLX_ERROR, VLX_ERROR_UNSUPPORTED,
                _("%s: This is text, not a volume. If it has the names or the colours of labels, "
                  "open it with Load a Look, or drop it on the Labels page"),
                name);
    return;
  }
  note_presets(self, reader);
  self->look_is_given |= vlx_transfer_function_has_row(look, VLX_DEFAULT_ROW);
  file->look = g_steal_pointer(&reader);
}
