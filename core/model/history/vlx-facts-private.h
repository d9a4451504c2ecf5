/* The state of a scene, a volume, a transfer function, a shape or a measurement, as a list of
 * facts. Each property that can be read and written is one, so a new property is undone with no
 * further work. The few things that are no property, such as a matrix, are aspects. */
#pragma once

#include "model/vlx-scene.h"

typedef enum {
  VLX_ASPECT_PROPERTY,
  VLX_ASPECT_ROWS,    /* a row set */
  VLX_ASPECT_VOLUMES, /* a GPtrArray of objects */
  VLX_ASPECT_SHAPES,  /* likewise */
  VLX_ASPECT_VIEWS,   /* likewise */
  VLX_ASPECT_MATRIX,  /* GBytes, as the following are; those may be NULL */
  VLX_ASPECT_MESH,
  VLX_ASPECT_PICTURE,
} VlxAspect;

typedef struct {
  VlxAspect aspect;
  GParamSpec *pspec; /* of a property */
  GValue value;
} VlxFact;

/* vlx-facts.c */

/* Arrays of VlxFact, which they own. */
GArray *vlx_facts_new(void);
GArray *vlx_facts_of(GObject *object);

/* Gives @fact, whose value is unset, the present value. */
void vlx_fact_read(VlxFact *fact, GObject *object);

/* Takes @object from the value @from to that of @fact. Rows and members that neither lists stay. */
void vlx_fact_write(const VlxFact *fact, GObject *object, const GValue *from);

/* vlx-fact-values.c */

gboolean vlx_fact_can_hold(GType type);
gboolean vlx_fact_equals(const VlxFact *fact, const GValue *other);

/* Leaves only the rows that differ in two facts of one kind. */
void vlx_facts_narrow(VlxFact *a, VlxFact *b);

/* Whether going to @other is what one notch of a slider or one typed letter does. */
gboolean vlx_fact_is_nudged(const VlxFact *fact, const GValue *other);

/* About how many bytes @fact keeps alive and @other does not. */
guint64 vlx_fact_weigh(const VlxFact *fact, const GValue *other);

/* A hash of all but the lists of members. It is a sum with one term for each fact, so the same
 * change always adds the same amount. */
guint64 vlx_facts_digest(const GArray *facts);

/* A hash that no other object has, before or after. */
guint64 vlx_object_identity(GObject *object);
