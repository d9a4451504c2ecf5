/* What a format keeps between the readings of one file's frames and channels, such as a parsed
 * header and a decoder that stands at the next frame. It also notes the files that this state
 * depends on, so
 * that a change on disk is noticed. Each VlxSession has one, and lends it to its loads. */
#pragma once

#include "io/volume/vlx-load-private.h"

/* Reads another frame or channel into @load, which already has the matrix, the scale, the series
 * and the displays of the first reading. FALSE with no error has the file read from its start. */
typedef gboolean (*VlxResumeFunc)(gpointer state, VlxLoad *load, GError **error);

struct VlxResume {
  /* The session sets these two ahead of a reading. */
  gboolean can_reopen;  /* the load's file can be opened again, which a stream or a pipe cannot */
  gboolean is_stepping; /* more frames or channels are expected to be asked for */

  VlxResumeFunc func;
  gpointer state; /* NULL if the format has kept nothing */
  GDestroyNotify free_state;
  guint forks;          /* vlx_fork_count() when the state was kept */
  GHashTable *stamps;   /* the size and the dates of each noted GFile */
  GPtrArray *watched;   /* the noted GFiles that are looked at ahead of every reading */
  gint64 latest_change; /* of any noted file, in microseconds */
};

/* For formats, while they read. */

/* Whether @load has a VlxResume, and its file has another frame or channel to ask for. */
gboolean vlx_load_may_go_on(const VlxLoad *load);
void vlx_resume_keep(VlxResume *self, VlxResumeFunc func, gpointer state, GDestroyNotify free);
/* The bytes of decoded data that a format may keep in memory for later frames. */
guint64 vlx_resume_get_room(VlxResume *self);

/* Remembers a file or a folder as it is now. With @always, the session looks at it ahead of each
 * reading. Otherwise the format asks whether it is unchanged when it needs the file. */
void vlx_resume_note(VlxResume *self, GFile *file, gboolean always);
gboolean vlx_resume_is_unchanged(VlxResume *self, GFile *file);

/* For the session. */

void vlx_resume_init(VlxResume *self);
void vlx_resume_clear(VlxResume *self);
/* Drops the state and the noted files. */
void vlx_resume_forget(VlxResume *self);
/* Whether there is a state, and it still holds for the files and for this process. */
gboolean vlx_resume_is_valid(VlxResume *self);
/* Waits until a further change to a noted file would give it another date. */
void vlx_resume_wait_for_clock(VlxResume *self);
