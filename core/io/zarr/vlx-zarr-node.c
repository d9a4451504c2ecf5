#include "io/zarr/vlx-zarr-node-private.h"

#include "io/json/vlx-json-parse-private.h"
#include "io/vlx-text-private.h"

#include <glib/gi18n-lib.h>

#define LONGEST_INTEGER 18 /* digits, in vlx_json_parse() */

void
vlx_zarr_node_clear(VlxZarrNode *self)
{
  g_free(self->prefix);
  g_clear_pointer(&self->array, json_node_unref);
  g_clear_pointer(&self->attributes, json_node_unref);
  *self = (VlxZarrNode){0};
}

/* With its quotes. */
static gsize
measure_string(const char *start)
{
  const char *p = start + 1;

  while (*p != '\0' && *p != '"')
    p += p[0] == '\\' && p[1] != '\0' ? 2 : 1;
  return p - start + (*p == '"');
}

/* Python writes NaN and Infinity bare, and the limits of 64-bit types as whole numbers. The first
 * become strings, as Zarr has them for a fill value, and the second reals. */
JsonNode *
vlx_zarr_parse_json(const char *text, VlxRun *run, GError **error)
{
  g_autoptr(GString) strict = g_string_new(NULL);

  for (gsize length; *text != '\0'; text += length) {
    gsize word = strspn(text, "0123456789.+-eENaInfity");
    gboolean is_special =
        g_str_has_prefix(text, "NaN") || g_str_has_prefix(text + (*text == '-'), "Infinity");

    length = *text == '"' ? measure_string(text) : MAX(word, 1);
    g_string_append(strict, is_special ? "\"" : "");
    g_string_append_len(strict, text, (gssize)length);
    g_string_append(strict, is_special ? "\"" : "");
    if (word > LONGEST_INTEGER && strspn(text + 1, "0123456789") == word - 1)
      g_string_append(strict, ".0");
  }
  return vlx_json_parse(run, strict->str, error);
}

/* Leaves *@document NULL if there is none. */
static gboolean
fetch_document(const VlxZarrNode *self, VlxStore *store, const char *name, VlxRun *run,
               JsonNode **document, GError **error)
{
  g_autofree char *key = g_strconcat(self->prefix, name, NULL);
  g_auto(VlxFetched) fetched = {0};

  if (!vlx_store_fetch(store, key, (VlxByteRange){VLX_BYTES_WHOLE, 0, VLX_MAX_TEXT_BYTES},
                       vlx_run_get_cancellable(run), &fetched, error))
    return FALSE;
  if (fetched.bytes == NULL)
    return TRUE;

  gsize size;
  const char *bytes = g_bytes_get_data(fetched.bytes, &size);
  g_autofree char *text = vlx_text_decode(size > 0 ? bytes : "", size, error);
  *document = text != NULL ? vlx_zarr_parse_json(text, run, error) : NULL;
  vlx_prefix_error(error, key);
  return *document != NULL;
}

static gboolean
open_version_3(VlxZarrNode *self, VlxStore *store, VlxRun *run, GError **error)
{
  g_autoptr(JsonNode) document = NULL;
  double format = 0;

  if (!fetch_document(self, store, "zarr.json", run, &document, error))
    return FALSE;
  if (document == NULL)
    return TRUE;
  if (!vlx_json_number(vlx_json_member(document, "zarr_format"), &format) || format != 3)
    return vlx_fail(error, UNSUPPORTED, _("%szarr.json: Its “zarr_format” is not 3"), self->prefix);

  JsonNode *attributes = vlx_json_member(document, "attributes");
  self->version = 3;
  self->attributes = attributes != NULL ? json_node_ref(attributes) : NULL;
  if (g_strcmp0(vlx_json_string(vlx_json_member(document, "node_type")), "array") == 0)
    self->array = g_steal_pointer(&document);
  return TRUE;
}

/* A group's .zgroup says nothing, so it is not fetched. Nor are the attributes of a level. */
static gboolean
open_version_2(VlxZarrNode *self, VlxStore *store, VlxZarrWish wish, VlxRun *run, GError **error)
{
  if ((wish & VLX_ZARR_GROUP) &&
      !fetch_document(self, store, ".zattrs", run, &self->attributes, error))
    return FALSE;
  if ((wish & VLX_ZARR_ARRAY) && vlx_zarr_node_get_ome(self, "multiscales") == NULL &&
      vlx_zarr_node_get_ome(self, "bioformats2raw.layout") == NULL &&
      vlx_zarr_node_get_ome(self, "plate") == NULL &&
      !fetch_document(self, store, ".zarray", run, &self->array, error))
    return FALSE;
  self->version = self->attributes != NULL || self->array != NULL ? 2 : 0;
  return TRUE;
}

gboolean
vlx_zarr_node_open_root(VlxZarrNode *self, VlxStore *store, VlxRun *run, GError **error)
{
  g_autoptr(GError) fault = NULL;

  *self = (VlxZarrNode){.prefix = g_strdup("")};
  open_version_3(self, store, run, &fault);
  /* A bucket that may not be listed forbids what it does not have. */
  if (self->version == 0 &&
      (fault == NULL || g_error_matches(fault, G_IO_ERROR, G_IO_ERROR_PERMISSION_DENIED)))
    open_version_2(self, store, VLX_ZARR_GROUP | VLX_ZARR_ARRAY, run,
                   fault == NULL ? &fault : NULL);
  if (self->version != 0)
    return TRUE;
  if (fault != NULL)
    g_propagate_error(error, g_steal_pointer(&fault));
  else
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_NOT_FOUND,
                        _("There is no OME-Zarr image here: zarr.json, .zattrs and .zarray were "
                          "not found"));
  return FALSE;
}

gboolean
vlx_zarr_node_open(VlxZarrNode *self, VlxStore *store, const VlxZarrNode *parent, const char *path,
                   VlxZarrWish wish, VlxRun *run, GError **error)
{
  *self = (VlxZarrNode){.prefix = vlx_store_descend(store, parent->prefix, path, error)};
  if (self->prefix == NULL ||
      !(parent->version == 3 ? open_version_3(self, store, run, error)
                             : open_version_2(self, store, wish, run, error)))
    return FALSE;
  if (self->version == 0)
    return (wish & VLX_ZARR_OPTIONAL) ||
           vlx_fail(error, CORRUPT, _("The metadata names “%s%s”, which is missing"),
                    parent->prefix, path);
  return self->array != NULL || (wish & VLX_ZARR_GROUP) ||
         vlx_fail(error, CORRUPT, _("“%s%s” is a group, and should be an array"), parent->prefix,
                  path);
}

JsonNode *
vlx_zarr_node_get_ome(const VlxZarrNode *self, const char *name)
{
  JsonNode *member = vlx_json_member(vlx_json_member(self->attributes, "ome"), name);

  return member != NULL ? member : vlx_json_member(self->attributes, name);
}

JsonNode *
vlx_zarr_node_get_multiscale(const VlxZarrNode *node)
{
  return node->array == NULL ? vlx_json_element(vlx_zarr_node_get_ome(node, "multiscales"), 0)
                             : NULL;
}

JsonNode *
vlx_zarr_node_get_note(const VlxZarrNode *node, const char *name)
{
  return vlx_json_member(vlx_json_member(node->attributes, "volumex"), name);
}
