#pragma once

#include "model/vlx-scene.h"

G_BEGIN_DECLS

/**
 * VlxHistoryFunc:
 * @redo: %FALSE to take the change back, %TRUE to make it again
 * @user_data: what was recorded with it
 *
 * Undoes or redoes one change. Whatever it changes meanwhile is not recorded.
 */
typedef void (*VlxHistoryFunc)(gboolean redo, gpointer user_data);

#define VLX_TYPE_HISTORY (vlx_history_get_type())
VLX_API
G_DECLARE_FINAL_TYPE(VlxHistory, vlx_history, VLX, HISTORY, GObject)

VLX_API gboolean vlx_history_undo(VlxHistory *self);
VLX_API gboolean vlx_history_redo(VlxHistory *self);
VLX_API void vlx_history_clear(VlxHistory *self);

VLX_API void vlx_history_begin_action(VlxHistory *self);
VLX_API void vlx_history_end_action(VlxHistory *self);
VLX_API void vlx_history_cancel_action(VlxHistory *self);
VLX_API void vlx_history_record(VlxHistory *self, VlxHistoryFunc func, gpointer user_data,
                                GDestroyNotify destroy);

VLX_API void vlx_history_watch(VlxHistory *self, GObject *object, const char *property);
VLX_API void vlx_history_pause(VlxHistory *self);
VLX_API void vlx_history_resume(VlxHistory *self);
VLX_API void vlx_history_mark_saved(VlxHistory *self, GObject *part);
VLX_API gboolean vlx_history_is_modified(VlxHistory *self, GObject *part);

VLX_API VlxHistory *vlx_scene_get_history(VlxScene *self);

G_END_DECLS
