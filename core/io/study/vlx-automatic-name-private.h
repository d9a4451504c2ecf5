/* A reader names a volume after its file, its folder or its DICOM series, any of which may identify
 * the patient. The volume remembers such a name, so that a web page can leave it out. */
#pragma once

#include "model/vlx-volume.h"

#define VLX_AUTOMATIC_NAMES_KEY "vlx-automatic-names"

/* Earlier names are kept: a second reader may only add labels, and undoing may bring one back. */
static inline void
vlx_note_automatic_name(VlxVolume *volume, const char *name)
{
  GHashTable *names = g_object_get_data(G_OBJECT(volume), VLX_AUTOMATIC_NAMES_KEY);

  if (names == NULL) {
    names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_object_set_data_full(G_OBJECT(volume), VLX_AUTOMATIC_NAMES_KEY, names,
                           (GDestroyNotify)g_hash_table_unref);
  }
  if (name != NULL)
    g_hash_table_add(names, g_strdup(name));
}

/* FALSE once the volume has been renamed. */
static inline gboolean
vlx_has_automatic_name(VlxVolume *volume)
{
  GHashTable *names = g_object_get_data(G_OBJECT(volume), VLX_AUTOMATIC_NAMES_KEY);
  const char *name = vlx_volume_get_name(volume);

  return names != NULL && name != NULL && g_hash_table_contains(names, name);
}
