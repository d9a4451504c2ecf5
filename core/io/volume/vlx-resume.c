#include "io/volume/vlx-resume-private.h"

#include "base/vlx-parallel-private.h"

/* The room for decoded data: a little always, and more once frames are being stepped through. */
#define SPARE_BYTES ((guint64)32 << 20)
#define STEPPING_BYTES ((guint64)1 << 30)

#define CLOCK_TICK 12000 /* microseconds; the kernel dates files by a clock this coarse */

/* What tells one state of a file from another. */
typedef struct {
  guint64 type, size, inode;
  gint64 modified, changed; /* in microseconds */
} Stamp;

void
vlx_resume_init(VlxResume *self)
{
  *self = (VlxResume){.stamps = g_hash_table_new_full(g_file_hash, (GEqualFunc)g_file_equal,
                                                      g_object_unref, g_free),
                      .watched = g_ptr_array_new_with_free_func(g_object_unref)};
}

void
vlx_resume_forget(VlxResume *self)
{
  if (self->state != NULL)
    self->free_state(g_steal_pointer(&self->state));
  g_hash_table_remove_all(self->stamps);
  g_ptr_array_set_size(self->watched, 0);
}

void
vlx_resume_clear(VlxResume *self)
{
  vlx_resume_forget(self);
  g_hash_table_unref(self->stamps);
  g_ptr_array_unref(self->watched);
}

static gint64
get_time(GFileInfo *info, const char *seconds, const char *microseconds)
{
  return (gint64)(g_file_info_get_attribute_uint64(info, seconds) * G_USEC_PER_SEC +
                  g_file_info_get_attribute_uint32(info, microseconds));
}

/* All zeros for a file that is missing, or NULL. */
static Stamp
take_stamp(GFile *file)
{
  g_autoptr(GFileInfo) info =
      file != NULL ? g_file_query_info(file, "standard::type,standard::size,unix::inode,time::*", 0,
                                       NULL, NULL)
                   : NULL;

  if (info == NULL)
    return (Stamp){0};
  return (Stamp){
      g_file_info_get_attribute_uint32(info, G_FILE_ATTRIBUTE_STANDARD_TYPE),
      g_file_info_get_attribute_uint64(info, G_FILE_ATTRIBUTE_STANDARD_SIZE),
      g_file_info_get_attribute_uint64(info, G_FILE_ATTRIBUTE_UNIX_INODE),
      get_time(info, G_FILE_ATTRIBUTE_TIME_MODIFIED, G_FILE_ATTRIBUTE_TIME_MODIFIED_USEC),
      get_time(info, G_FILE_ATTRIBUTE_TIME_CHANGED, G_FILE_ATTRIBUTE_TIME_CHANGED_USEC)};
}

void
vlx_resume_note(VlxResume *self, GFile *file, gboolean always)
{
  if (g_hash_table_contains(self->stamps, file))
    return;

  Stamp stamp = take_stamp(file);
  self->latest_change = MAX(self->latest_change, stamp.changed);
  g_hash_table_insert(self->stamps, g_object_ref(file), g_memdup2(&stamp, sizeof stamp));
  if (always)
    g_ptr_array_add(self->watched, g_object_ref(file));
}

gboolean
vlx_resume_is_unchanged(VlxResume *self, GFile *file)
{
  const Stamp *then = g_hash_table_lookup(self->stamps, file);
  Stamp now = take_stamp(file);

  return then != NULL && memcmp(then, &now, sizeof now) == 0;
}

gboolean
vlx_load_may_go_on(const VlxLoad *load)
{
  return load->resume != NULL &&
         (load->frames > 1 || (load->channel != VLX_NO_CHANNEL && load->channels > 1));
}

void
vlx_resume_keep(VlxResume *self, VlxResumeFunc func, gpointer state, GDestroyNotify free)
{
  self->func = func;
  self->state = state;
  self->free_state = free;
  self->forks = vlx_fork_count();
}

guint64
vlx_resume_get_room(VlxResume *self)
{
  return self->is_stepping ? STEPPING_BYTES : SPARE_BYTES;
}

gboolean
vlx_resume_is_valid(VlxResume *self)
{
  /* A forked child would share an open file's position with its parent. */
  if (self->state == NULL || self->forks != vlx_fork_count())
    return FALSE;
  for (guint i = 0; i < self->watched->len; i++)
    if (!vlx_resume_is_unchanged(self, self->watched->pdata[i]))
      return FALSE;
  return TRUE;
}

void
vlx_resume_wait_for_clock(VlxResume *self)
{
  /* A file that is written twice within one tick would look unchanged. */
  gint64 age = g_get_real_time() - CLAMP(self->latest_change, 0, G_MAXINT64 / 2);

  if (self->state != NULL && age >= 0 && age < CLOCK_TICK)
    g_usleep(CLOCK_TICK - age);
}
