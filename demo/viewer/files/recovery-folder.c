#include "files/recovery-folder.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <sys/file.h>
#include <unistd.h>

#define SCENE_NAME "unsaved.vlxscene"
#define NOTE_NAME "about"
#define GROUP "Recovery"
#define YOUNG_SECONDS 60 /* a folder that is younger may be about to be locked by its maker */

static char *
name_home(void)
{
  return g_build_filename(g_get_user_data_dir(), "volumex", "recovery", NULL);
}

/* NULL if a viewer has it. */
static ViewerRecoveryFolder *
claim(const char *folder)
{
  int lock = g_open(folder, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC, 0);

  if (lock < 0)
    return NULL;
  if (flock(lock, LOCK_EX | LOCK_NB) != 0) {
    close(lock);
    return NULL;
  }

  ViewerRecoveryFolder self = {g_strdup(folder), g_build_filename(folder, SCENE_NAME, NULL), lock};
  return g_memdup2(&self, sizeof self);
}

ViewerRecoveryFolder *
viewer_recovery_folder_new(void)
{
  g_autofree char *home = name_home(), *folder = g_build_filename(home, "XXXXXX", NULL);

  return g_mkdir_with_parents(home, 0700) == 0 && g_mkdtemp(folder) != NULL ? claim(folder) : NULL;
}

void
viewer_recovery_folder_describe(ViewerRecoveryFolder *self, const char *title, const char *path)
{
  g_autoptr(GKeyFile) note = g_key_file_new();
  g_autofree char *name = g_build_filename(self->folder, NOTE_NAME, NULL);
  g_autofree char *uri = path != NULL ? g_filename_to_uri(path, NULL, NULL) : NULL;

  if (g_strcmp0(title, self->title) == 0 && g_strcmp0(path, self->path) == 0)
    return;
  g_free(self->title);
  g_free(self->path);
  self->title = g_strdup(title);
  self->path = g_strdup(path);
  g_key_file_set_string(note, GROUP, "Title", title);
  if (uri != NULL)
    g_key_file_set_string(note, GROUP, "Scene", uri);

  /* With no wait for the disk, since this runs in the main loop. */
  g_autofree char *text = g_key_file_to_data(note, NULL, NULL);
  g_file_set_contents_full(name, text, -1, G_FILE_SET_CONTENTS_NONE, 0600, NULL);
}

static void
read_note(ViewerRecoveryFolder *self)
{
  g_autoptr(GKeyFile) note = g_key_file_new();
  g_autofree char *name = g_build_filename(self->folder, NOTE_NAME, NULL);

  g_key_file_load_from_file(note, name, G_KEY_FILE_NONE, NULL);
  g_autofree char *uri = g_key_file_get_string(note, GROUP, "Scene", NULL);
  self->title = g_key_file_get_string(note, GROUP, "Title", NULL);
  self->path = uri != NULL ? g_filename_from_uri(uri, NULL, NULL) : NULL;
}

static gint64
get_time(const char *path)
{
  GStatBuf status;

  return g_stat(path, &status) == 0 ? status.st_mtime : 0;
}

ViewerRecoveryFolder *
viewer_recovery_folder_find(void)
{
  g_autofree char *home = name_home();
  g_autoptr(GDir) dir = g_dir_open(home, 0, NULL);
  ViewerRecoveryFolder *latest = NULL;

  for (const char *name; dir != NULL && (name = g_dir_read_name(dir)) != NULL;) {
    g_autofree char *folder = g_build_filename(home, name, NULL);
    ViewerRecoveryFolder *other = claim(folder);
    if (other == NULL)
      continue;

    other->time = get_time(other->scene);
    if (other->time == 0 && g_get_real_time() / G_USEC_PER_SEC - get_time(folder) > YOUNG_SECONDS) {
      viewer_recovery_folder_remove(other);
    } else if (other->time > (latest != NULL ? latest->time : 0)) {
      g_clear_pointer(&latest, viewer_recovery_folder_release);
      latest = other;
    } else {
      viewer_recovery_folder_release(other);
    }
  }
  if (latest != NULL)
    read_note(latest);
  return latest;
}

void
viewer_recovery_folder_release(ViewerRecoveryFolder *self)
{
  close(self->lock);
  g_free(self->folder);
  g_free(self->scene);
  g_free(self->title);
  g_free(self->path);
  g_free(self);
}

static void
remove_folder(const char *folder)
{
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);

  for (const char *name; dir != NULL && (name = g_dir_read_name(dir)) != NULL;) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    /* A link goes here, and is not followed. */
    if (g_unlink(path) != 0 && !g_file_test(path, G_FILE_TEST_IS_SYMLINK))
      remove_folder(path);
  }
  g_rmdir(folder);
}

void
viewer_recovery_folder_remove(ViewerRecoveryFolder *self)
{
  /* The scene goes first, so that a crash now leaves none that lacks its data. */
  g_unlink(self->scene);
  remove_folder(self->folder);
  viewer_recovery_folder_release(self);
}
