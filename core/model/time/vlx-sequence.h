#pragma once

#include "model/vlx-buffer.h"

G_BEGIN_DECLS

#define VLX_TYPE_SEQUENCE (vlx_sequence_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxSequence, vlx_sequence, VLX, SEQUENCE, GObject)

VLX_API VlxSequence *vlx_sequence_new_from_buffers(VlxBuffer **frames, gsize n_frames,
                                                   GError **error);

VLX_API VlxBuffer *vlx_sequence_get_buffer(VlxSequence *self);
VLX_API guint vlx_sequence_get_frames(VlxSequence *self);

VLX_API guint vlx_sequence_get_frame(VlxSequence *self);
VLX_API void vlx_sequence_set_frame(VlxSequence *self, guint frame);
VLX_API gboolean vlx_sequence_load_frame(VlxSequence *self, guint frame, GCancellable *cancellable,
                                         GError **error);
VLX_API VlxBuffer *vlx_sequence_read_frame(VlxSequence *self, guint frame,
                                           GCancellable *cancellable, GError **error);

VLX_API void vlx_sequence_play(VlxSequence *self);
VLX_API void vlx_sequence_pause(VlxSequence *self);

G_END_DECLS
