/* The fields of a text header, as NRRD, MetaImage and ImageJ write them. Names are compared with no
 * regard to letter case or spaces. */
#pragma once

#include "io/volume/vlx-load-private.h"

GHashTable *vlx_header_new(void);
void vlx_header_add(GHashTable *header, const char *name, const char *value);
/* Each line NAME=VALUE of @text, which is cut up. */
void vlx_header_add_lines(GHashTable *header, char *text);
/* Those of an XML element, as GMarkup gives them. */
GHashTable *vlx_header_from_attributes(const char **names, const char **values);

/* @names are synonyms with | between them; NULL if the header has none of them. */
const char *vlx_header_get(GHashTable *header, const char *names);

/* These three give @initial, or a count of 1, for a field that is absent or malformed. */
double vlx_header_get_double(GHashTable *header, const char *names, double initial);
guint64 vlx_header_get_count(GHashTable *header, const char *names);
/* In mm. */
double vlx_header_get_unit(GHashTable *header, const char *names, double initial);

/* The rest leave their results alone if the field is absent, and fail if it is malformed. */

/* At least @count numbers; more are ignored. They may be NaN. */
gboolean vlx_header_get_numbers(GHashTable *header, const char *names, double *numbers, guint count,
                                GError **error);
gboolean vlx_header_get_int(GHashTable *header, const char *names, gint64 minimum, gint64 maximum,
                            gint64 *value, GError **error);
/* Exactly @count whole numbers, which must be there. */
gboolean vlx_header_get_sizes(GHashTable *header, const char *names, guint64 *sizes, guint count,
                              GError **error);

/* Sets the error for a field that is absent or malformed, and returns FALSE. */
gboolean vlx_header_refuse(GHashTable *header, const char *names, GError **error);

/* The words of @text, which may be NULL. Brackets and quotes keep their contents in one word. */
GStrv vlx_header_split(const char *text);
