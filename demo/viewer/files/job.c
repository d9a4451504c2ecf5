#include "files/job.h"

#include "parts/notice.h"

ViewerJob
viewer_job_begin(ViewerParts *parts, const char *what, const char *path)
{
  ViewerJob self = {parts, NULL, g_strdup(path)};

  g_object_ref(parts->window);
  if (what != NULL)
    self.work = g_object_ref(viewer_notice_begin_work(parts->notice, what, NULL));
  return self;
}

void
viewer_job_clear(ViewerJob *self)
{
  g_clear_object(&self->work);
  g_free(self->path);
  g_object_unref(self->parts->window);
}

gboolean
viewer_job_end(ViewerJob *self)
{
  if (self->work == NULL)
    return !self->parts->is_closed;
  return viewer_notice_finish_work(self->parts->notice, self->work);
}

void
viewer_job_end_saving(ViewerJob *self, const GError *error)
{
  if (viewer_job_end(self))
    viewer_notice_tell_saved(self->parts->notice, self->path, error);
}
