/* Tells the format of a transfer function's file from its content, and calls that format's parser.
 */
#pragma once

#include "io/tf/vlx-tf-reading-private.h"

gboolean vlx_tf_read(VlxTFReading *self, GBytes *bytes, GError **error);
