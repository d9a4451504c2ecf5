#pragma once

#include <gtk/gtk.h>
#include <volumex.h>

G_BEGIN_DECLS

VLX_API void vlx_gtk_init(void);

G_END_DECLS
