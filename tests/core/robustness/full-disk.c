#include "full-disk.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <signal.h>
#include <sys/resource.h>

#define OLD "the old file"

typedef struct {
  SaveFunc save;
  gpointer object;
  char *folder, *path;
  goffset largest; /* the size of the largest file that a saving writes */
  gboolean makes_folder;
} Trial;

/* Removes all that is in @folder, and returns the size of its largest file; −1 if it was empty. */
static goffset
empty_folder(const char *folder)
{
  g_autoptr(GDir) children = g_dir_open(folder, 0, NULL);
  goffset largest = -1;

  for (const char *name; (name = g_dir_read_name(children)) != NULL;) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    GStatBuf status;

    g_assert_no_errno(g_lstat(path, &status));
    goffset size = S_ISDIR(status.st_mode) ? empty_folder(path) : status.st_size;
    largest = MAX(largest, MAX(size, 0));
    g_assert_no_errno(g_remove(path));
  }
  return largest;
}

static gboolean
save_within(const Trial *self, rlim_t room, GError **error)
{
  struct rlimit usual;

  signal(SIGXFSZ, SIG_IGN);
  getrlimit(RLIMIT_FSIZE, &usual);
  g_assert_no_errno(
      setrlimit(RLIMIT_FSIZE, &(struct rlimit){MIN(room, usual.rlim_max), usual.rlim_max}));
  gboolean saved = self->save(self->object, self->path, error);
  setrlimit(RLIMIT_FSIZE, &usual);
  return saved;
}

static void
assert_saved(const Trial *self, rlim_t room)
{
  g_autoptr(GError) error = NULL;

  save_within(self, room, &error);
  g_assert_no_error(error);
}

static Trial
trial_begin(SaveFunc save, gpointer object, const char *name)
{
  Trial self = {save, object, g_dir_make_tmp("volumex-XXXXXX", NULL)};

  self.path = g_build_filename(self.folder, name, NULL);
  assert_saved(&self, RLIM_INFINITY);
  self.makes_folder = g_file_test(self.path, G_FILE_TEST_IS_DIR);
  self.largest = empty_folder(self.folder);
  return self;
}

static void
trial_end(Trial *self)
{
  empty_folder(self->folder);
  g_assert_no_errno(g_rmdir(self->folder));
  g_free(self->folder);
  g_free(self->path);
}

/* Nothing may be left but the old file, if there was one: no part, and no temporary file. */
static void
assert_refused(const Trial *self, rlim_t room, gboolean over_old_file, const char *cause)
{
  g_autoptr(GError) error = NULL;
  g_autofree char *kept = NULL;

  if (over_old_file)
    g_assert_true(
        g_file_set_contents_full(self->path, OLD, -1, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
  g_assert_false(save_within(self, room, &error));
  if (!g_str_has_prefix(error->message, self->folder) || !g_str_has_suffix(error->message, cause))
    g_error("“%s” does not name the file, and end in “%s”", error->message, cause);
  if (over_old_file) {
    g_assert_true(g_file_get_contents(self->path, &kept, NULL, NULL));
    g_assert_cmpstr(kept, ==, OLD);
    g_assert_no_errno(g_remove(self->path));
  }
  g_assert_cmpint(empty_folder(self->folder), ==, -1);
}

void
full_disk_assert_safe(SaveFunc save, gpointer object, const char *name)
{
  Trial trial = trial_begin(save, object, name);
  /* Encoders write their last bytes as they close, where an error is easily lost. */
  const rlim_t rooms[] = {0, 1, trial.largest / 2, trial.largest - 9, trial.largest - 1};

  for (gsize i = 0; i < G_N_ELEMENTS(rooms); i++) {
    if (!trial.makes_folder)
      assert_refused(&trial, rooms[i], TRUE, g_strerror(EFBIG));
    assert_refused(&trial, rooms[i], FALSE, g_strerror(EFBIG));
  }
  assert_saved(&trial, trial.largest);
  trial_end(&trial);
}

void
full_disk_assert_end_is_checked(SaveFunc save, gpointer object, const char *name)
{
  Trial trial = trial_begin(save, object, name);

  assert_refused(&trial, trial.largest - 1, TRUE, "");
  trial_end(&trial);
}
