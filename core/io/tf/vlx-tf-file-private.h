/* What vlx-tf-file-save.c needs from a VlxTFFile. */
#pragma once

#include "io/tf/vlx-tf-file.h"
#include "io/tf/vlx-tf-reading-private.h"

/* The volume's settings as they are now, or else those of the file that was last loaded. */
VlxTFVolumeSettings vlx_tf_file_get_volume_settings(VlxTFFile *self);
