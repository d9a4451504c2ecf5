/* The .vlxtf format, which docs/reference/transfer-functions.md defines. */
#pragma once

#include "io/json/vlx-json-parse-private.h"
#include "io/tf/vlx-tf-reading-private.h"

#define VLX_TF_NATIVE_FORMAT "volumex-transfer-function"
gboolean vlx_tf_is_native(JsonNode *root);
gboolean vlx_tf_read_native(VlxTFReading *self, JsonNode *root, const VlxJsonList *rows,
                            GError **error);
GString *vlx_tf_write_native(const GPtrArray *rows, VlxTFVolumeSettings volume_settings,
                             GError **error);
