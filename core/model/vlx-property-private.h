/* Properties that are plain fields of a struct, so that a model declares each one once and a worker
 * gets its settings by copying the struct.
 *
 * Fields are gboolean, enums, guint, double, VlxColor or interned strings. Setting one to a new value
 * notifies it and emits the class's "changed" signal, which has no arguments. */
#pragma once

#include "model/vlx-color.h"

#define VLX_PROPERTY_FLAGS (G_PARAM_READWRITE | G_PARAM_EXPLICIT_NOTIFY | G_PARAM_STATIC_STRINGS)

/* Marks a property that is only another name for one of the same class. Whatever walks over a
 * class's properties to save or to list them skips it. */
#define VLX_PARAM_ALIAS (1 << G_PARAM_USER_SHIFT)

/* The property's id is the field's offset in the instance, which is above that of any property that
 * the class numbers from 1 and handles itself, up to this: */
#define VLX_MAX_OWN_PROPERTY (sizeof(GObject) - 1)

void vlx_install_boolean(GObjectClass *klass, gsize offset, const char *name, const char *nick,
                         const char *blurb, gboolean initial);
void vlx_install_enum(GObjectClass *klass, gsize offset, const char *name, const char *nick,
                      const char *blurb, GType type, int initial);
void vlx_install_uint(GObjectClass *klass, gsize offset, const char *name, const char *nick,
                      const char *blurb, guint minimum, guint maximum, guint initial);
void vlx_install_double(GObjectClass *klass, gsize offset, const char *name, const char *nick,
                        const char *blurb, double minimum, double maximum, double initial);
void vlx_install_color(GObjectClass *klass, gsize offset, const char *name, const char *nick,
                       const char *blurb, VlxColor initial);
/* NULL and "" stand for @initial. */
void vlx_install_string(GObjectClass *klass, gsize offset, const char *name, const char *nick,
                        const char *blurb, const char *initial);

/* Declares @name as another name for the installed property @original, which is an object or a
 * guint. Getting and setting it are then done by vlx_alias_get() and vlx_alias_set(), and whenever
 * @original is notified, so is @name. */
void vlx_install_alias(GObjectClass *klass, guint id, const char *name, const char *nick,
                       const char *original);
void vlx_alias_get(GObject *object, GValue *value, GParamSpec *alias);
void vlx_alias_set(GObject *object, const GValue *value, GParamSpec *alias);

/* Adds the "changed" signal and returns its id. */
guint vlx_install_changed(GObjectClass *klass);

/* For the instance's init function. */
void vlx_fields_init(GObject *object);

/* These serve as the class's get_property and set_property, or as their default case. */
void vlx_fields_get(GObject *object, guint id, GValue *value, GParamSpec *pspec);
void vlx_fields_set(GObject *object, guint id, const GValue *value, GParamSpec *pspec);
/* For a class with no "changed" signal. Returns whether the value was a new one. */
gboolean vlx_fields_store(GObject *object, guint id, const GValue *value, GParamSpec *pspec);

/* Sets the double properties that @names lists, up to its NULL, each held to its range. They change
 * together, with one "changed". */
void vlx_set_doubles(gpointer object, const char *const *names, const double *values);

/* Puts a reference to @model, which may be NULL, in *@field, and has @handler called with @owner
 * first on its "changed" signal. Returns FALSE if it was there already. */
gboolean vlx_hold_model(gpointer owner, gpointer field, gpointer model, GCallback handler);
