#include "io/volume/vlx-unwrap-private.h"

#include "io/vlx-text-private.h"

gboolean
vlx_nrrd_sniff(const guint8 *head)
{
  return g_regex_match_simple("^(\xef\xbb\xbf)?\\s*NRRD00[0-9.]{2}", (const char *)head,
                              G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

gboolean
vlx_metaimage_sniff(const guint8 *head)
{
  return g_regex_match_simple(
      "^(\xef\xbb\xbf)?[ \t]*(ObjectType|NDims|DimSize|ElementType)[ \t]*[=:]", (const char *)head,
      G_REGEX_MULTILINE | G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

gboolean
vlx_vti_sniff(const guint8 *head)
{
  const char *text = (const char *)head, *element = strstr(text, "<VTKFile");

  return element != NULL && text[strspn(text, "\xef\xbb\xbf \t\r\n")] == '<';
}

/* A header in UTF-16, or with CR alone ending its lines, which no binary data can follow. */
static gboolean
needs_recoding(const guint8 *start, gsize size)
{
  g_autofree char *text = vlx_text_decode(start, size, NULL);
  /* Later zeros may be the voxels. */
  gboolean wide = memchr(start, '\0', MIN(size, 4)) != NULL;

  if (text != NULL && wide && vlx_vti_sniff((guint8 *)text))
    return TRUE;
  return text != NULL && (wide || memchr(start, '\n', size) == NULL) &&
         strchr(text, '\n') != NULL &&
         (vlx_nrrd_sniff((guint8 *)text) || vlx_metaimage_sniff((guint8 *)text));
}

VlxSource *
vlx_unwrap(VlxSource *source, VlxRun *run, GError **error)
{
  gsize size = VLX_SNIFF_BYTES;
  const guint8 *start = vlx_source_peek(source, &size, error);
  guint64 left = vlx_source_left(source);

  if (start == NULL)
    return NULL;
  if (vlx_source_sniff(source) != VLX_CODEC_NONE)
    return vlx_source_decode(source, vlx_source_sniff(source), error);
  if (left > VLX_MAX_TEXT_BYTES || !needs_recoding(start, size))
    return vlx_source_ref(source);

  g_autofree char *bytes = g_malloc(left);
  char *text =
      vlx_source_read(source, bytes, left, error) ? vlx_text_decode(bytes, left, error) : NULL;
  if (text == NULL)
    return NULL;
  g_autoptr(GInputStream) stream = g_memory_input_stream_new_from_data(text, strlen(text), g_free);
  return vlx_source_new(stream, run);
}

VlxSource *
vlx_unwrap_file(GFile *file, VlxRun *run, GError **error)
{
  g_autoptr(VlxSource) packed = vlx_source_open(file, run, error);

  return packed != NULL ? vlx_unwrap(packed, run, error) : NULL;
}
