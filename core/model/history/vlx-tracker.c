#include "model/history/vlx-tracker-private.h"

#include "model/measurements/vlx-measurement.h"
#include "model/vlx-hash-private.h"
#include "model/vlx-scene-private.h"

/* In place of a part's identity, for the mark of which parts there are. */
#define ROSTER 0

/* An object, and how it last was. */
typedef struct {
  GObject *object; /* weak */
  GArray *facts;
} Subject;

/* The digest that a part had when it was saved; 0 if it never was. */
typedef struct {
  guint64 identity, digest;
} Mark;

typedef struct {
  GHashTable *marks;
  guint64 identity, before, after;
} MarkChange;

struct VlxTracker {
  VlxScene *scene;
  GPtrArray *parts, *watched; /* of Subject */
  GHashTable *marks;          /* a set of Mark */
};

static Subject *
subject_new(GObject *object, GArray *facts)
{
  Subject *self = g_new0(Subject, 1);

  g_set_weak_pointer(&self->object, object);
  self->facts = facts;
  return self;
}

static void
subject_free(gpointer data)
{
  Subject *self = data;

  g_clear_weak_pointer(&self->object);
  g_array_unref(self->facts);
  g_free(self);
}

static void
add_part(GPtrArray *parts, gpointer part)
{
  if (!g_ptr_array_find(parts, part, NULL))
    g_ptr_array_add(parts, part);
}

static GPtrArray *
list_parts(VlxTracker *self, gboolean with_measurements)
{
  GPtrArray *parts = g_ptr_array_new();
  VlxScene *scene = self->scene;

  if (scene == NULL)
    return parts;
  g_ptr_array_add(parts, scene);
  /* A scene with no volume has a stand-in. */
  for (guint i = 0; i < MAX(scene->volumes->len, 1); i++) {
    VlxVolume *volume = i == 0 ? scene->first : scene->volumes->pdata[i];
    add_part(parts, volume);
    add_part(parts, volume->transfer_function);
  }
  g_ptr_array_extend(parts, scene->shapes, NULL, NULL);
  g_ptr_array_extend(parts, scene->views, NULL, NULL);

  g_autoptr(GList) measurements = with_measurements ? vlx_scene_list_measurements(scene) : NULL;
  for (GList *link = measurements; link != NULL; link = link->next)
    g_ptr_array_add(parts, link->data);
  return parts;
}

/* Starts on the parts that have come, and forgets those that have gone. */
static void
follow_parts(VlxTracker *self)
{
  g_autoptr(GPtrArray) objects = list_parts(self, FALSE);
  g_autoptr(GPtrArray) old = g_steal_pointer(&self->parts);
  g_autoptr(GHashTable) known = g_hash_table_new(NULL, NULL);

  for (guint i = 0; old != NULL && i < old->len; i++) {
    const Subject *subject = old->pdata[i];
    g_hash_table_insert(known, subject->object, subject->facts);
  }
  self->parts = g_ptr_array_new_with_free_func(subject_free);
  for (guint i = 0; i < objects->len; i++) {
    GObject *object = objects->pdata[i];
    GArray *facts = g_hash_table_lookup(known, object);
    g_ptr_array_add(self->parts,
                    subject_new(object, facts != NULL ? g_array_ref(facts) : vlx_facts_of(object)));
  }
}

VlxTracker *
vlx_tracker_new(VlxScene *scene)
{
  VlxTracker *self = g_new0(VlxTracker, 1);

  self->scene = scene;
  self->watched = g_ptr_array_new_with_free_func(subject_free);
  self->marks = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
  follow_parts(self);
  vlx_tracker_mark_saved(self, NULL, NULL);
  return self;
}

void
vlx_tracker_free(VlxTracker *self)
{
  g_ptr_array_unref(self->parts);
  g_ptr_array_unref(self->watched);
  g_hash_table_unref(self->marks);
  g_free(self);
}

static guint64
identity_of(gpointer part)
{
  return part != NULL ? vlx_object_identity(part) : ROSTER;
}

static guint64
get_mark(GHashTable *marks, guint64 identity)
{
  const Mark *mark = g_hash_table_lookup(marks, &identity);

  return mark != NULL ? mark->digest : 0;
}

static void
set_mark(GHashTable *marks, guint64 identity, guint64 digest)
{
  g_hash_table_add(marks, g_memdup2(&(Mark){identity, digest}, sizeof(Mark)));
}

static void
shift_mark(VlxTracker *self, gpointer part, guint64 shift)
{
  set_mark(self->marks, identity_of(part), get_mark(self->marks, identity_of(part)) + shift);
}

/* What a volume's @facts add to the digest of its function and not to its own, since they are saved
 * with that. */
static guint64
digest_labelling(const GArray *facts)
{
  static const char *const names[] = {"surroundings", "trim", "trim-set", NULL};
  g_autoptr(GArray) borrowed = g_array_new(FALSE, FALSE, sizeof(VlxFact));

  for (guint i = 0; i < facts->len; i++) {
    const VlxFact *fact = &g_array_index(facts, VlxFact, i);
    if (fact->pspec != NULL && g_strv_contains(names, fact->pspec->name))
      g_array_append_vals(borrowed, fact, 1);
  }
  return vlx_facts_digest(borrowed);
}

/* The first volume that has @function, or NULL. */
static GObject *
find_wearer(VlxTracker *self, gpointer function)
{
  g_autoptr(GPtrArray) parts = list_parts(self, FALSE);

  for (guint i = 0; i < parts->len; i++)
    if (VLX_IS_VOLUME(parts->pdata[i]) &&
        VLX_VOLUME(parts->pdata[i])->transfer_function == function)
      return parts->pdata[i];
  return NULL;
}

/* Keeps @part as modified as it was, although its facts have gone from @old to @facts. */
static void
excuse(VlxTracker *self, GObject *part, const GArray *old, const GArray *facts)
{
  guint64 of_look = VLX_IS_VOLUME(part) ? digest_labelling(facts) - digest_labelling(old) : 0;

  shift_mark(self, part, vlx_facts_digest(facts) - vlx_facts_digest(old) - of_look);
  if (of_look != 0 && find_wearer(self, VLX_VOLUME(part)->transfer_function) == part)
    shift_mark(self, VLX_VOLUME(part)->transfer_function, of_look);
}

static GArray *
read_again(const Subject *subject)
{
  GArray *facts = vlx_facts_new();

  for (guint i = 0; subject->object != NULL && i < subject->facts->len; i++) {
    VlxFact fact = g_array_index(subject->facts, VlxFact, i);
    fact.value = (GValue)G_VALUE_INIT;
    vlx_fact_read(&fact, subject->object);
    g_array_append_val(facts, fact);
  }
  return facts;
}

static VlxFact
copy_fact(const VlxFact *fact)
{
  VlxFact copy = {fact->aspect, fact->pspec};

  g_value_copy(&fact->value, g_value_init(&copy.value, G_VALUE_TYPE(&fact->value)));
  return copy;
}

/* Returns the facts that @subject had, or NULL if they are still true. */
static GArray *
update(Subject *subject, VlxStep *step)
{
  g_autoptr(GArray) facts = read_again(subject);
  gboolean has_changed = FALSE;

  for (guint i = 0; i < facts->len; i++) {
    const VlxFact *before = &g_array_index(subject->facts, VlxFact, i);
    const VlxFact *after = &g_array_index(facts, VlxFact, i);
    if (vlx_fact_equals(before, &after->value))
      continue;
    has_changed = TRUE;
    if (step != NULL)
      vlx_step_add_edit(step, subject->object, copy_fact(before), copy_fact(after));
  }
  if (!has_changed)
    return NULL;

  GArray *old = subject->facts;
  subject->facts = g_steal_pointer(&facts);
  return old;
}

void
vlx_tracker_collect(VlxTracker *self, VlxStep *step, gboolean excused)
{
  /* They keep alive the parts that have gone, whose last changes count too. */
  g_autoptr(GPtrArray) outdated = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);

  for (guint i = 0; i < self->parts->len + self->watched->len; i++) {
    gboolean is_part = i < self->parts->len;
    Subject *subject = is_part ? self->parts->pdata[i] : self->watched->pdata[i - self->parts->len];
    GArray *old = update(subject, step);
    if (old == NULL)
      continue;
    g_ptr_array_add(outdated, old);
    if (excused)
      excuse(self, is_part ? subject->object : (GObject *)self->scene, old, subject->facts);
  }
  if (outdated->len > 0)
    follow_parts(self);
}

void
vlx_tracker_watch(VlxTracker *self, GObject *object, GParamSpec *pspec)
{
  VlxFact fact = {VLX_ASPECT_PROPERTY, pspec};
  GArray *facts = vlx_facts_new();

  vlx_fact_read(&fact, object);
  g_ptr_array_add(self->watched, subject_new(object, g_array_append_val(facts, fact)));
  shift_mark(self, self->scene, vlx_facts_digest(facts));
}

static guint64
digest_roster(VlxTracker *self)
{
  g_autoptr(GPtrArray) parts = list_parts(self, TRUE);
  guint64 digest = VLX_HASH_SEED;

  for (guint i = 0; i < parts->len; i++) {
    guint64 identity = vlx_object_identity(parts->pdata[i]);
    digest = vlx_hash_bytes(digest, &identity, sizeof identity);
  }
  return digest;
}

static guint64
digest_part(VlxTracker *self, GObject *part)
{
  g_autoptr(GArray) facts = part != NULL ? vlx_facts_of(part) : NULL;
  guint64 digest = part != NULL ? vlx_facts_digest(facts) : digest_roster(self);
  GObject *wearer = VLX_IS_TRANSFER_FUNCTION(part) ? find_wearer(self, part) : NULL;

  if (VLX_IS_VOLUME(part))
    digest -= digest_labelling(facts);
  if (wearer != NULL) {
    g_autoptr(GArray) of_wearer = vlx_facts_of(wearer);
    digest += digest_labelling(of_wearer);
  }
  for (guint i = 0; part == (GObject *)self->scene && i < self->watched->len; i++) {
    g_autoptr(GArray) watched = read_again(self->watched->pdata[i]);
    digest += vlx_facts_digest(watched);
  }
  return digest;
}

/* @part alone; for NULL, all parts and then NULL, which stands for the roster. */
static GPtrArray *
list_meant(VlxTracker *self, GObject *part)
{
  GPtrArray *parts = part != NULL ? g_ptr_array_new() : list_parts(self, TRUE);

  g_ptr_array_add(parts, part);
  return parts;
}

static void
mark_replay(gboolean redo, gpointer data)
{
  const MarkChange *self = data;

  set_mark(self->marks, self->identity, redo ? self->after : self->before);
}

static void
mark_change_free(gpointer self)
{
  g_hash_table_unref(((MarkChange *)self)->marks);
  g_free(self);
}

void
vlx_tracker_mark_saved(VlxTracker *self, GObject *part, VlxStep *step)
{
  g_autoptr(GPtrArray) parts = list_meant(self, part);

  for (guint i = 0; i < parts->len; i++) {
    guint64 identity = identity_of(parts->pdata[i]);
    MarkChange marking = {self->marks, identity, get_mark(self->marks, identity),
                          digest_part(self, parts->pdata[i])};
    mark_replay(TRUE, &marking);
    if (step == NULL || marking.before == marking.after)
      continue;

    VlxChange change = {mark_replay, g_memdup2(&marking, sizeof marking), mark_change_free};
    g_hash_table_ref(self->marks);
    g_array_append_val(step->changes, change);
  }
}

gboolean
vlx_tracker_is_modified(VlxTracker *self, GObject *part)
{
  g_autoptr(GPtrArray) parts = list_meant(self, part);

  for (guint i = 0; i < parts->len; i++)
    if (get_mark(self->marks, identity_of(parts->pdata[i])) != digest_part(self, parts->pdata[i]))
      return TRUE;
  return FALSE;
}
