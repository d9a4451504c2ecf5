#pragma once

#include "base/vlx-producer.h"
#include "model/vlx-transfer-function.h"

G_BEGIN_DECLS

#define VLX_TYPE_SOFTWARE_CLASSIFIER (vlx_software_classifier_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxSoftwareClassifier, vlx_software_classifier, VLX, SOFTWARE_CLASSIFIER,
                     VlxProducer)

VLX_API VlxSoftwareClassifier *vlx_software_classifier_new(void);

VLX_API VlxBuffer *vlx_software_classifier_get_input(VlxSoftwareClassifier *self);
VLX_API void vlx_software_classifier_set_input(VlxSoftwareClassifier *self, VlxBuffer *input);
VLX_API VlxBuffer *vlx_software_classifier_get_labels(VlxSoftwareClassifier *self);
VLX_API void vlx_software_classifier_set_labels(VlxSoftwareClassifier *self, VlxBuffer *labels);
VLX_API VlxBuffer *vlx_software_classifier_get_primary(VlxSoftwareClassifier *self);
VLX_API void vlx_software_classifier_set_primary(VlxSoftwareClassifier *self, VlxBuffer *primary);
VLX_API VlxBuffer *vlx_software_classifier_get_secondary(VlxSoftwareClassifier *self);
VLX_API void vlx_software_classifier_set_secondary(VlxSoftwareClassifier *self,
                                                   VlxBuffer *secondary);
VLX_API VlxTransferFunction *
vlx_software_classifier_get_transfer_function(VlxSoftwareClassifier *self);
VLX_API void vlx_software_classifier_set_transfer_function(VlxSoftwareClassifier *self,
                                                           VlxTransferFunction *transfer_function);
VLX_API VlxBuffer *vlx_software_classifier_get_buffer(VlxSoftwareClassifier *self);
VLX_API void vlx_software_classifier_set_buffer(VlxSoftwareClassifier *self, VlxBuffer *buffer);

VLX_API void vlx_software_classifier_set_light_direction(VlxSoftwareClassifier *self, double x,
                                                         double y, double z);

VLX_API gboolean vlx_software_classifier_classify(VlxSoftwareClassifier *self,
                                                  GCancellable *cancellable, GError **error);
VLX_API void vlx_software_classifier_classify_async(VlxSoftwareClassifier *self,
                                                    GCancellable *cancellable,
                                                    GAsyncReadyCallback callback,
                                                    gpointer user_data);
VLX_API gboolean vlx_software_classifier_classify_finish(VlxSoftwareClassifier *self,
                                                         GAsyncResult *result, GError **error);

G_END_DECLS
