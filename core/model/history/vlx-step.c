#include "model/history/vlx-step-private.h"

typedef struct {
  GObject *object; /* weak */
  VlxFact before, after;
} Edit;

static void
edit_replay(gboolean redo, gpointer data)
{
  const Edit *self = data;

  if (self->object != NULL)
    vlx_fact_write(redo ? &self->after : &self->before, self->object,
                   redo ? &self->before.value : &self->after.value);
}

static void
edit_free(gpointer data)
{
  Edit *self = data;

  g_clear_weak_pointer(&self->object);
  g_value_unset(&self->before.value);
  g_value_unset(&self->after.value);
  g_free(self);
}

/* NULL if that change is of another kind. */
static Edit *
edit_at(const VlxStep *self, guint index)
{
  const VlxChange *change = &g_array_index(self->changes, VlxChange, index);

  return change->func == edit_replay ? change->data : NULL;
}

static void
change_clear(gpointer data)
{
  const VlxChange *change = data;

  if (change->destroy != NULL)
    change->destroy(change->data);
}

VlxStep *
vlx_step_new(void)
{
  VlxStep *self = g_rc_box_new0(VlxStep);

  self->changes = g_array_new(FALSE, FALSE, sizeof(VlxChange));
  g_array_set_clear_func(self->changes, change_clear);
  return self;
}

static void
step_clear(gpointer self)
{
  g_array_unref(((VlxStep *)self)->changes);
}

void
vlx_step_unref(VlxStep *self)
{
  g_rc_box_release_full(self, step_clear);
}

void
vlx_step_add_edit(VlxStep *self, GObject *object, VlxFact before, VlxFact after)
{
  Edit *edit = g_memdup2(&(Edit){NULL, before, after}, sizeof *edit);
  VlxChange change = {edit_replay, edit, edit_free};

  g_set_weak_pointer(&edit->object, object);
  vlx_facts_narrow(&edit->before, &edit->after);
  g_array_append_val(self->changes, change);
}

/* The index of the latest edit of the same fact, among the first @count changes; −1 if none. */
static int
find_edit(const VlxStep *self, guint count, const Edit *like)
{
  for (guint i = count; like != NULL && i-- > 0;) {
    const Edit *edit = edit_at(self, i);
    if (edit != NULL && edit->object == like->object && edit->after.aspect == like->after.aspect &&
        edit->after.pspec == like->after.pspec)
      return (int)i;
  }
  return -1;
}

/* Lists of members are left apart, since they keep the objects of other edits alive. */
static gboolean
absorb(VlxStep *self, guint *count, Edit *next)
{
  int index = find_edit(self, *count, next);
  Edit *edit = index >= 0 ? edit_at(self, index) : NULL;

  if (edit == NULL || edit->after.aspect == VLX_ASPECT_VOLUMES ||
      edit->after.aspect == VLX_ASPECT_SHAPES || edit->after.aspect == VLX_ASPECT_VIEWS ||
      !vlx_fact_equals(&edit->after, &next->before.value))
    return FALSE;
  g_value_copy(&next->after.value, &edit->after.value);
  if (vlx_fact_equals(&edit->before, &edit->after.value)) {
    g_array_remove_index(self->changes, index);
    --*count;
  }
  return TRUE;
}

void
vlx_step_take(VlxStep *self, VlxStep *from, guint first, gboolean combine)
{
  guint count = combine ? self->changes->len : 0;

  for (guint i = first; i < from->changes->len; i++) {
    if (absorb(self, &count, edit_at(from, i)))
      continue;
    g_array_append_val(self->changes, g_array_index(from->changes, VlxChange, i));
    g_array_index(from->changes, VlxChange, i).destroy = NULL;
  }
  g_array_set_size(from->changes, first);
}

static gboolean
is_flag(const Edit *edit)
{
  return edit != NULL && edit->after.pspec != NULL &&
         g_str_has_suffix(edit->after.pspec->name, "-set");
}

/* Flags such as `blend-mode-set` go first, since their properties hold no value without them. */
void
vlx_step_replay(VlxStep *self, gboolean redo)
{
  g_autoptr(VlxStep) held = g_rc_box_acquire(self); /* a handler may clear the history */
  const GArray *changes = held->changes;

  for (int pass = 0; pass < 2; pass++)
    for (guint i = 0; i < changes->len; i++) {
      guint index = redo ? i : changes->len - 1 - i;
      const VlxChange *change = &g_array_index(changes, VlxChange, index);
      if (is_flag(edit_at(held, index)) == (pass == 0))
        change->func(redo, change->data);
    }
}

void
vlx_step_weigh(VlxStep *self)
{
  self->bytes = 0;
  for (guint i = 0; i < self->changes->len; i++) {
    const Edit *edit = edit_at(self, i);
    if (edit != NULL)
      self->bytes += sizeof *edit + vlx_fact_weigh(&edit->before, &edit->after.value);
  }
}

gboolean
vlx_step_begins_with_edit(const VlxStep *self)
{
  return self->changes->len > 0 && edit_at(self, 0) != NULL;
}

/* The first notch of a threshold's slider also turns `threshold-set` on. */
static gboolean
only_nudges(const VlxStep *self)
{
  for (guint i = 0; i < self->changes->len; i++) {
    const Edit *edit = edit_at(self, i);
    if (edit == NULL)
      return FALSE;
    if (!vlx_fact_is_nudged(&edit->before, &edit->after.value) &&
        !(self->changes->len > 1 && is_flag(edit)))
      return FALSE;
  }
  return TRUE;
}

gboolean
vlx_step_is_continued_by(const VlxStep *self, const VlxStep *next)
{
  if (!only_nudges(self) || !only_nudges(next))
    return FALSE;
  for (guint i = 0; i < next->changes->len; i++) {
    const Edit *edit = edit_at(next, i);
    int index = find_edit(self, self->changes->len, edit);
    if (index < 0 || !vlx_fact_equals(&edit_at(self, index)->after, &edit->before.value))
      return FALSE;
  }
  return TRUE;
}
