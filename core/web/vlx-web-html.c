/* The page's files. The template is widgets/web/page.html. Data beside a page is in scripts, since
 * a page that was opened from a disk may load those and nothing else. */
#include "web/vlx-web-export-private.h"

#include "base/vlx-memory-private.h"
#include "io/vlx-replace-private.h"

#include <glib/gi18n-lib.h>
#include <glib/gstdio.h>

#define SCENE_ID "volumex-scene"
#define LARGE_PAGE 200000000 /* bytes */

/* What a script beside the page holds around its value: see data/pieces.js. */
#define HAND_OVER "document.currentScript.volumexData="

typedef struct {
  VlxWebExport *export;
  const char *folder; /* as an address from the page, or NULL if the page holds its data */
} Page;

/* Writes the texts, up to a NULL. */
G_GNUC_NULL_TERMINATED static gboolean
put(GOutputStream *stream, GCancellable *cancellable, GError **error, ...)
{
  gboolean ok = TRUE;
  va_list texts;

  va_start(texts, error);
  for (const char *text; ok && (text = va_arg(texts, const char *)) != NULL;)
    ok = g_output_stream_write_all(stream, text, strlen(text), NULL, cancellable, error);
  va_end(texts);
  return ok;
}

/* The document, then what the first picture needs, then the rest. Equal pieces are written once. */
static gboolean
write_data(const VlxWebExport *self, GOutputStream *stream, GError **error)
{
  g_autoptr(GHashTable) written = g_hash_table_new(g_str_hash, g_str_equal);
  g_autofree char *json = vlx_web_to_json(self->document);
  gboolean ok =
      put(stream, self->cancellable, error,
          "<script type=\"application/json\" id=\"" SCENE_ID "\">", json, "</script>\n", NULL);

  for (int urgent = 1; urgent >= 0; urgent--)
    for (guint i = 0; i < self->pieces->len && ok; i++) {
      const VlxWebPiece *piece = &g_array_index(self->pieces, VlxWebPiece, i);
      if (piece->urgent != urgent || !g_hash_table_add(written, piece->name))
        continue;
      g_autofree char *digits = vlx_web_to_base64(piece->bytes);
      ok = put(stream, self->cancellable, error, "<script type=\"text/plain\" id=\"volumex-",
               piece->name, "\">", digits, "</script>\n", NULL);
    }
  return ok;
}

static gboolean
write_field(const Page *page, const char *name, GOutputStream *stream, GError **error)
{
  GCancellable *cancellable = page->export->cancellable;
  g_autofree char *text = NULL;

  if (g_str_equal(name, "data"))
    return page->folder != NULL || write_data(page->export, stream, error);
  if (g_str_equal(name, "title")) {
    text = g_markup_escape_text(json_object_get_string_member(page->export->document, "title"), -1);
  } else if (g_str_equal(name, "scene")) {
    text = page->folder != NULL ? g_strconcat(page->folder, "/scene.js", NULL)
                                : g_strdup("#" SCENE_ID);
  } else if (page->folder != NULL) {
    text = g_strconcat("<script src=\"", page->folder, "/volumex.js\"></script>", NULL);
  } else {
    g_autofree char *script = vlx_web_make_script();
    text = g_strconcat("<script>", script, "</script>", NULL);
  }
  return put(stream, cancellable, error, text, NULL);
}

/* The template is split once, so what fills a field is never taken for another. */
static gboolean
write_page(GOutputStream *stream, gpointer page, GCancellable *cancellable, GError **error)
{
  g_autoptr(GBytes) template = vlx_web_load_resource("page.html");
  g_auto(GStrv) parts = g_regex_split_simple("\\{\\{(title|script|scene|data)\\}\\}",
                                             g_bytes_get_data(template, NULL), 0, 0);

  for (guint i = 0; parts[i] != NULL; i++)
    if (i % 2 == 0 ? !put(stream, cancellable, error, parts[i], NULL)
                   : !write_field(page, parts[i], stream, error))
      return FALSE;
  return TRUE;
}

static gsize
count_digits(const VlxWebExport *self)
{
  gsize bytes = 0;

  for (guint i = 0; i < self->pieces->len; i++)
    bytes += g_bytes_get_size(g_array_index(self->pieces, VlxWebPiece, i).bytes);
  return bytes / 3 * 4;
}

static void
warn_if_large(VlxWebExport *self)
{
  g_autofree char *size = g_format_size(count_digits(self));

  if (count_digits(self) > LARGE_PAGE)
    vlx_run_warn(self->notes,
                 _("The page takes %s, which a browser may fail to open; it does better with the "
                   "data separate"),
                 size);
}

char *
vlx_web_export_to_text(VlxWebExport *self, GError **error)
{
  g_autoptr(GOutputStream) stream = g_memory_output_stream_new_resizable();

  warn_if_large(self);
  if (!vlx_check_allocation(count_digits(self), 2, error) ||
      !write_page(stream, &(Page){self}, self->cancellable, error) ||
      !g_output_stream_write_all(stream, "", 1, NULL, NULL, error) ||
      !g_output_stream_close(stream, NULL, error))
    return NULL;
  return g_memory_output_stream_steal_data(G_MEMORY_OUTPUT_STREAM(stream));
}

static gboolean
write_text(GOutputStream *stream, gpointer text, GCancellable *cancellable, GError **error)
{
  return put(stream, cancellable, error, text, NULL);
}

/* Takes over @text. */
static gboolean
save_script(const VlxWebExport *self, const char *folder, const char *name, char *text,
            GError **error)
{
  g_autofree char *owned = text;
  g_autofree char *path = g_strconcat(folder, G_DIR_SEPARATOR_S, name, ".js", NULL);

  return vlx_replace_file(path, write_text, owned, self->cancellable, error);
}

/* A page that is set to another encoding reads its scripts in that one, unless they start so. */
#define BYTE_ORDER_MARK "\xef\xbb\xbf"

static gboolean
fill_folder(const VlxWebExport *self, const char *folder, GError **error)
{
  g_autoptr(GFile) file = g_file_new_for_path(folder);

  if (!g_file_test(folder, G_FILE_TEST_IS_DIR) && !g_file_make_directory(file, NULL, error))
    return FALSE;
  for (guint i = 0; i < self->pieces->len; i++) {
    const VlxWebPiece *piece = &g_array_index(self->pieces, VlxWebPiece, i);
    g_autofree char *digits = vlx_web_to_base64(piece->bytes);
    if (!save_script(self, folder, piece->name, g_strconcat(HAND_OVER "\"", digits, "\";\n", NULL),
                     error))
      return FALSE;
  }

  g_autofree char *script = vlx_web_make_script(), *json = vlx_web_to_json(self->document);
  return save_script(self, folder, "volumex", g_strconcat(BYTE_ORDER_MARK, script, NULL), error) &&
         save_script(self, folder, "scene",
                     g_strconcat(BYTE_ORDER_MARK HAND_OVER, json, ";\n", NULL), error);
}

/* The voxels of an earlier export must not be sent along unawares. */
static void
remove_old_pieces(const VlxWebExport *self, const char *folder)
{
  g_autoptr(GHashTable) kept = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);

  for (guint i = 0; i < self->pieces->len; i++)
    g_hash_table_add(kept,
                     g_strconcat(g_array_index(self->pieces, VlxWebPiece, i).name, ".js", NULL));
  for (const char *name; dir != NULL && (name = g_dir_read_name(dir)) != NULL;)
    if (!g_hash_table_contains(kept, name) &&
        g_regex_match_simple("^[0-9a-f]{16}\\.js$", name, G_REGEX_RAW, 0)) {
      g_autofree char *path = g_build_filename(folder, name, NULL);
      g_unlink(path);
    }
}

/* For a folder that this export has made, and so holds only its files. */
static void
remove_folder(const char *folder)
{
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);

  for (const char *name; dir != NULL && (name = g_dir_read_name(dir)) != NULL;) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    g_unlink(path);
  }
  g_rmdir(folder);
}

gboolean
vlx_web_export_save(VlxWebExport *self, const char *path, gboolean separate_data, GError **error)
{
  if (!separate_data) {
    warn_if_large(self);
    return vlx_replace_file(path, write_page, &(Page){self}, self->cancellable, error);
  }

  g_auto(GStrv) stem = g_regex_split_simple("\\.html?$", path, G_REGEX_CASELESS | G_REGEX_RAW, 0);
  g_autofree char *folder = g_strconcat(stem[0] != NULL ? stem[0] : "", "_files", NULL);
  g_autofree char *name = g_path_get_basename(folder);
  g_autofree char *address = g_uri_escape_string(name, NULL, FALSE);
  gboolean is_new = !g_file_test(folder, G_FILE_TEST_EXISTS);
  if (!fill_folder(self, folder, error) ||
      !vlx_replace_file(path, write_page, &(Page){self, address}, self->cancellable, error)) {
    if (is_new)
      remove_folder(folder);
    return FALSE;
  }
  remove_old_pieces(self, folder);
  return TRUE;
}
