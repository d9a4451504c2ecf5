#pragma once

#include "model/vlx-volume.h"

G_BEGIN_DECLS

VLX_API char **vlx_tf_file_list_presets(void);
VLX_API char **vlx_tf_file_list_presets_for(VlxVolume *volume);
VLX_API const char *vlx_tf_file_get_preset_title(const char *preset);

G_END_DECLS
