/* What the page's JSON needs beyond vlx-json-build-private.h. */
#pragma once

#include "base/vlx-math-private.h"
#include "io/json/vlx-json-build-private.h"

JsonArray *vlx_web_points(const VlxVec3 *points, gsize count);
/* These set the members "size" and "matrix". The matrix is its first three rows. */
void vlx_web_set_size(JsonObject *object, const gsize size[3]);
void vlx_web_set_matrix(JsonObject *object, const VlxAffine *matrix);

/* The plain properties that can be read and set, named in camel case: their values in @object, or
 * what @type declares. */
JsonObject *vlx_web_properties(gpointer object);
JsonObject *vlx_web_property_specs(GType type);

/* It holds no "<" and no control character, so it is safe within a script element. */
char *vlx_web_to_json(JsonObject *object);
