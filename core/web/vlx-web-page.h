#pragma once

#include "figure/vlx-figure.h"

G_BEGIN_DECLS

#define VLX_TYPE_WEB_PAGE (vlx_web_page_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxWebPage, vlx_web_page, VLX, WEB_PAGE, GObject)

VLX_API VlxWebPage *vlx_web_page_new(VlxScene *scene);
VLX_API const char *const *vlx_web_page_get_warnings(VlxWebPage *self);
VLX_API const char *vlx_web_page_get_privacy_notice(void);

VLX_API gboolean vlx_web_page_save(VlxWebPage *self, const char *path, GCancellable *cancellable,
                                   GError **error);
VLX_API void vlx_web_page_save_async(VlxWebPage *self, const char *path, GCancellable *cancellable,
                                     GAsyncReadyCallback callback, gpointer user_data);
VLX_API gboolean vlx_web_page_save_finish(VlxWebPage *self, GAsyncResult *result, GError **error);

VLX_API char *vlx_web_page_compute_text(VlxWebPage *self, GCancellable *cancellable,
                                        GError **error);

G_END_DECLS
