/* The notice over the views. It shows the work under way with its progress, or else a message. */
#pragma once

#include "parts/parts.h"

typedef struct ViewerNotice ViewerNotice;

ViewerNotice *viewer_notice_new(ViewerParts *parts);

/* Shows @what with a progress bar, if it proves slow. Returns what cancels the work, which the
 * notice holds until that ends. @load is NULL unless the work is one. An earlier load is cancelled,
 * but other work goes on unseen. */
GCancellable *viewer_notice_begin_work(ViewerNotice *self, const char *what, ViewerLoad *load);
void viewer_notice_end_work(ViewerNotice *self);

/* Ends @work if it is still the one that is shown. Returns whether there is anybody to tell of it. */
gboolean viewer_notice_finish_work(ViewerNotice *self, GCancellable *work);
gboolean viewer_notice_is_working(ViewerNotice *self);
gboolean viewer_notice_is_loading(ViewerNotice *self);

/* Says nothing while work is under way. */
void viewer_notice_tell(ViewerNotice *self, const char *text, gboolean stays);

/* Tells that @path has been saved, or else shows @error. */
void viewer_notice_tell_saved(ViewerNotice *self, const char *path, const GError *error);

/* Adds the button that shows the last labels as a volume instead, to the present message. */
void viewer_notice_offer_as_volume(ViewerNotice *self);
