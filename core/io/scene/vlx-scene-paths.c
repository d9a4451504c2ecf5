/* The paths in a scene: making them relative, and telling those that must not be opened.
 */
#include "io/scene/vlx-scene-format-private.h"

#include <stdlib.h>

#define MOST_LINKS 40 /* as the kernel follows */

/* Where a mere look makes the system contact a server: GVfs, KIO and the automounters. The match
 * ends with the server's name. */
#define REMOTE_PLACE                                                            \
  "^(/+(net|smb|cifs|afs|cvmfs|Network/Servers)|.*/(\\.gvfs|user/[0-9]+/gvfs)|" \
  ".*/kio-fuse-[^/]*/[^/]+)/[^/]+"

static char *
follow_links(const char *path)
{
  char *real = realpath(path, NULL);
  char *copy = real != NULL ? g_strdup(real) : g_canonicalize_filename(path, NULL);

  free(real);
  return copy;
}

char *
vlx_scene_folder_of(const char *path, gboolean real)
{
  gboolean is_link = g_file_test(path, G_FILE_TEST_IS_SYMLINK);
  g_autofree char *file = is_link ? follow_links(path) : g_canonicalize_filename(path, NULL);
  g_autofree char *folder = g_path_get_dirname(file);

  return real ? follow_links(folder) : g_steal_pointer(&folder);
}

static char *
relate(const char *folder, const char *path)
{
  g_auto(GStrv) from = g_strsplit(folder + strspn(folder, "/"), "/", -1);
  g_auto(GStrv) to = g_strsplit(path + strspn(path, "/"), "/", -1);
  GString *way = g_string_new(NULL);
  guint shared = 0;

  while (from[shared] != NULL && g_strcmp0(from[shared], to[shared]) == 0)
    shared++;
  for (guint i = shared; from[i] != NULL; i++)
    g_string_append(way, "../");
  for (guint i = shared; to[i] != NULL; i++)
    g_string_append_c(g_string_append(way, to[i]), '/');
  return g_string_free(
      way->len > 0 ? g_string_truncate(way, way->len - 1) : g_string_append(way, "."), FALSE);
}

/* A link below the scene's folder is kept, since it moves with the folder. The way up has to be the
 * real one, and so has the way down from there if it is to be short. */
char *
vlx_scene_relative_path(const char *scene_path, const char *path)
{
  for (int real = FALSE; real <= TRUE; real++) {
    g_autofree char *folder = vlx_scene_folder_of(scene_path, real);
    g_autofree char *way = relate(folder, path);
    if (!g_str_has_prefix(way, "../") && !g_str_equal(way, ".."))
      return g_steal_pointer(&way);
  }

  g_autofree char *folder = vlx_scene_folder_of(scene_path, TRUE);
  g_autofree char *parent = g_path_get_dirname(path), *name = g_path_get_basename(path);
  g_autofree char *real_parent = follow_links(parent);
  g_autofree char *real = g_build_filename(real_parent, name, NULL);
  return relate(folder, real);
}

static const char *
get_text(JsonObject *record, const char *name)
{
  return vlx_json_string(json_object_get_member(record, name));
}

char *
vlx_record_get_path(JsonObject *record)
{
  const char *path = get_text(record, "path"), *escaped = get_text(record, "escaped-path");

  return escaped != NULL ? g_uri_unescape_string(escaped, NULL) : g_strdup(path);
}

void
vlx_record_set_path(JsonObject *record, const char *path)
{
  gboolean is_text = g_utf8_validate(path, -1, NULL);
  g_autofree char *text = is_text ? g_strdup(path) : g_uri_escape_string(path, "/ ", TRUE);
  const char *stale = is_text ? "escaped-path" : "path";

  if (json_object_has_member(record, stale))
    json_object_remove_member(record, stale);
  json_object_set_string_member(record, is_text ? "path" : "escaped-path", text);
}

void
vlx_record_set_fingerprint(JsonObject *record, guint64 fingerprint)
{
  g_autofree char *digits = g_strdup_printf("%016" G_GINT64_MODIFIER "x", fingerprint);

  json_object_set_string_member(record, "fingerprint", digits);
}

gboolean
vlx_is_url(const char *text)
{
  return g_regex_match_simple("^[a-z][a-z0-9+.-]*://", text, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

/* The start of @path up to the name of its server, or NULL. */
static char *
find_server(const char *path)
{
  g_autoptr(GRegex) place = g_regex_new(REMOTE_PLACE, G_REGEX_RAW | G_REGEX_DOTALL, 0, NULL);
  g_autoptr(GMatchInfo) match = NULL;

  return path != NULL && g_regex_match(place, path, 0, &match) ? g_match_info_fetch(match, 0)
                                                               : NULL;
}

/* As realpath(), but it stops ahead of any server other than @home. */
static gboolean
walks_off(const char *path, const char *home)
{
  g_autofree char *here = g_strdup("/"), *rest = g_strdup(path);

  for (int links = 0; rest[0] != '\0' && links < MOST_LINKS;) {
    g_auto(GStrv) parts = g_strsplit(rest, "/", 2);
    g_autofree char *next = g_canonicalize_filename(parts[0], here);
    g_autofree char *server = find_server(next);
    if (server != NULL && g_strcmp0(server, home) != 0)
      return TRUE;

    g_autofree char *target = g_file_read_link(next, NULL);
    const char *after = parts[1] != NULL ? parts[1] : "";
    g_free(rest);
    rest = target != NULL ? g_strconcat(target, "/", after, NULL) : g_strdup(after);
    links += target != NULL;
    if (target == NULL || g_path_is_absolute(target)) {
      g_free(here);
      here = g_strdup(target == NULL ? next : "/");
    }
  }
  return FALSE;
}

gboolean
vlx_path_is_remote(const char *path, const char *folder)
{
  g_autofree char *home = find_server(folder);

  return walks_off(path, home);
}
