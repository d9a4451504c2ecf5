#pragma once

#include "base/vlx-common.h"

G_BEGIN_DECLS

#define VLX_TYPE_PRODUCER (vlx_producer_get_type())
VLX_API
G_DECLARE_DERIVABLE_TYPE(VlxProducer, vlx_producer, VLX, PRODUCER, GObject)

/**
 * VlxProducerClass:
 * @parent_class: the parent class
 *
 * Only the classes of Volumex derive from it.
 */
struct _VlxProducerClass {
  GObjectClass parent_class;

  /*< private >*/
  gconstpointer kind;
  gpointer reserved[8];
};

VLX_API void vlx_producer_cancel(VlxProducer *self);
VLX_API gboolean vlx_producer_get_busy(VlxProducer *self);
VLX_API const char *const *vlx_producer_get_warnings(VlxProducer *self);

G_END_DECLS
