#pragma once

/* The other headers may be moved or split in any release. Each of them includes this one. */
#ifndef __GI_SCANNER__
#if !defined(VLX_GTK_INSIDE) && !defined(VLX_COMPILATION)
#error "Only <volumex-gtk.h> can be included directly."
#endif
#endif

#include <gtk/gtk.h>
#include <volumex.h>

G_BEGIN_DECLS

VLX_API void vlx_gtk_init(void);

G_END_DECLS
