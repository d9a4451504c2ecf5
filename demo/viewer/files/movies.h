/* Saving a movie. Its progress is modal, since an edit would show in the frames. */
#pragma once

#include "parts/parts.h"

typedef struct ViewerMovies ViewerMovies;

ViewerMovies *viewer_movies_new(ViewerParts *parts);

gboolean viewer_movies_is_busy(ViewerMovies *self);
