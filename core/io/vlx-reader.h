#pragma once

#include "base/vlx-producer.h"

G_BEGIN_DECLS

#define VLX_TYPE_READER (vlx_reader_get_type())
VLX_API
G_DECLARE_DERIVABLE_TYPE(VlxReader, vlx_reader, VLX, READER, VlxProducer)

/**
 * VlxReaderClass:
 * @parent_class: the parent class
 *
 * Only the classes of Volumex derive from it.
 */
struct _VlxReaderClass {
  VlxProducerClass parent_class;

  /*< private >*/
  gpointer reserved[8];
};

VLX_API const char *vlx_reader_get_path(VlxReader *self);
VLX_API void vlx_reader_set_path(VlxReader *self, const char *path);

VLX_API gboolean vlx_reader_load(VlxReader *self, GCancellable *cancellable, GError **error);
VLX_API void vlx_reader_load_async(VlxReader *self, GCancellable *cancellable,
                                   GAsyncReadyCallback callback, gpointer user_data);
VLX_API gboolean vlx_reader_load_finish(VlxReader *self, GAsyncResult *result, GError **error);
VLX_API GList *vlx_reader_list_files(VlxReader *self);

G_END_DECLS
