/* A file or a folder in an archive, as a GFile that can only be read. */
#include "io/archive/vlx-member-private.h"

#include "io/archive/vlx-unpack-private.h"

#include <errno.h>

G_DECLARE_FINAL_TYPE(VlxMember, vlx_member, VLX, MEMBER, GObject)
G_DECLARE_FINAL_TYPE(VlxMembers, vlx_members, VLX, MEMBERS, GFileEnumerator)

struct _VlxMember {
  GObject parent_instance;
  VlxArchive *archive;
  char *path; /* from the top, which is "/" */
};

struct _VlxMembers {
  GFileEnumerator parent_instance;
  GHashTableIter children; /* the enumerator's container keeps the table alive */
};

static void file_iface_init(GFileIface *iface);

G_DEFINE_FINAL_TYPE_WITH_CODE(VlxMember, vlx_member, G_TYPE_OBJECT,
                              G_IMPLEMENT_INTERFACE(G_TYPE_FILE, file_iface_init))
G_DEFINE_FINAL_TYPE(VlxMembers, vlx_members, G_TYPE_FILE_ENUMERATOR)

static GFileInfo *
describe(const char *name, const VlxNode *node)
{
  GFileInfo *info = g_file_info_new();

  g_file_info_set_name(info, name);
  g_file_info_set_file_type(info,
                            node->children != NULL ? G_FILE_TYPE_DIRECTORY : G_FILE_TYPE_REGULAR);
  return info;
}

static GFileInfo *
next_member(GFileEnumerator *enumerator, GCancellable *cancellable, GError **error)
{
  gpointer name, node;

  return g_hash_table_iter_next(&VLX_MEMBERS(enumerator)->children, &name, &node)
             ? describe(name, node)
             : NULL;
}

static gboolean
close_members(GFileEnumerator *enumerator, GCancellable *cancellable, GError **error)
{
  return TRUE;
}

static void
vlx_members_class_init(VlxMembersClass *klass)
{
  G_FILE_ENUMERATOR_CLASS(klass)->next_file = next_member;
  G_FILE_ENUMERATOR_CLASS(klass)->close_fn = close_members;
}

static void
vlx_members_init(VlxMembers *self)
{
}

GFile *
vlx_member_new(VlxArchive *archive, const char *path)
{
  VlxMember *self = g_object_new(vlx_member_get_type(), NULL);

  self->archive = g_atomic_rc_box_acquire(archive);
  self->path = g_canonicalize_filename(path + strspn(path, "/"), "/");
  return G_FILE(self);
}

/* NULL, with an error, unless it is of @type; G_FILE_TYPE_UNKNOWN stands for any. */
static VlxNode *
find_node(GFile *file, GFileType type, GError **error)
{
  VlxNode *node = vlx_archive_find(VLX_MEMBER(file)->archive, VLX_MEMBER(file)->path);
  int code = node == NULL                                              ? ENOENT
             : type == G_FILE_TYPE_DIRECTORY && node->children == NULL ? ENOTDIR
             : type == G_FILE_TYPE_REGULAR && node->children != NULL   ? EISDIR
                                                                       : 0;

  if (code == 0)
    return node;
  g_set_error_literal(error, G_IO_ERROR, g_io_error_from_errno(code), g_strerror(code));
  return NULL;
}

gboolean
vlx_archive_is_member(GFile *file)
{
  return VLX_IS_MEMBER(file);
}

gboolean
vlx_archive_is_unknown(GFile *file)
{
  const VlxNode *node = VLX_IS_MEMBER(file) ? find_node(file, G_FILE_TYPE_REGULAR, NULL) : NULL;

  return node != NULL && node->unknown;
}

static guint
hash(GFile *file)
{
  return g_str_hash(VLX_MEMBER(file)->path);
}

static gboolean
equal(GFile *a, GFile *b)
{
  return VLX_MEMBER(a)->archive == VLX_MEMBER(b)->archive &&
         g_str_equal(VLX_MEMBER(a)->path, VLX_MEMBER(b)->path);
}

static gboolean
is_native(GFile *file)
{
  return FALSE;
}

static char *
get_path(GFile *file)
{
  return NULL;
}

static char *
get_basename(GFile *file)
{
  return g_path_get_basename(VLX_MEMBER(file)->path);
}

static char *
get_parse_name(GFile *file)
{
  return g_filename_display_name(VLX_MEMBER(file)->path + 1);
}

static char *
get_uri(GFile *file)
{
  return g_uri_join(G_URI_FLAGS_NONE, "archive", NULL, "", -1, VLX_MEMBER(file)->path, NULL, NULL);
}

static GFile *
resolve_relative_path(GFile *file, const char *path)
{
  g_autofree char *whole = g_build_filename(VLX_MEMBER(file)->path, path, NULL);

  return vlx_member_new(VLX_MEMBER(file)->archive, whole);
}

static GFile *
duplicate(GFile *file)
{
  return g_object_ref(file);
}

static GFile *
get_parent(GFile *file)
{
  return VLX_MEMBER(file)->path[1] != '\0' ? resolve_relative_path(file, "..") : NULL;
}

static GFileEnumerator *
enumerate_children(GFile *file, const char *attributes, GFileQueryInfoFlags flags,
                   GCancellable *cancellable, GError **error)
{
  const VlxNode *node = find_node(file, G_FILE_TYPE_DIRECTORY, error);
  if (node == NULL)
    return NULL;

  VlxMembers *members = g_object_new(vlx_members_get_type(), "container", file, NULL);
  g_hash_table_iter_init(&members->children, node->children);
  return G_FILE_ENUMERATOR(members);
}

static GFileInfo *
query_info(GFile *file, const char *attributes, GFileQueryInfoFlags flags,
           GCancellable *cancellable, GError **error)
{
  const VlxNode *node = find_node(file, G_FILE_TYPE_UNKNOWN, error);
  g_autofree char *name = get_basename(file);

  return node != NULL ? describe(name, node) : NULL;
}

/* Unpacks the rest of the archive first, if @node was passed over. */
static GFileInputStream *
open_node(VlxArchive *self, VlxNode *node, GCancellable *cancellable, GError **error)
{
  GFileInputStream *stream = NULL;

  pthread_mutex_lock(&self->lock);
  if (!node->unpacked) {
    g_autoptr(VlxRun) run = vlx_run_new(cancellable);
    g_autoptr(VlxSource) source = vlx_archive_open_again(self, run, error);
    if (source == NULL || !vlx_unpack_the_rest(self, source, run, error))
      node = NULL;
  }
  if (node != NULL)
    stream = vlx_spool_open(self->spool, node->start, node->size);
  pthread_mutex_unlock(&self->lock);
  return stream;
}

static GFileInputStream *
read_member(GFile *file, GCancellable *cancellable, GError **error)
{
  VlxNode *node = find_node(file, G_FILE_TYPE_REGULAR, error);

  return node != NULL ? open_node(VLX_MEMBER(file)->archive, node, cancellable, error) : NULL;
}

static void
file_iface_init(GFileIface *iface)
{
  iface->dup = duplicate;
  iface->hash = hash;
  iface->equal = equal;
  iface->is_native = is_native;
  iface->get_basename = get_basename;
  iface->get_path = get_path;
  iface->get_uri = get_uri;
  iface->get_parse_name = get_parse_name;
  iface->get_parent = get_parent;
  iface->resolve_relative_path = resolve_relative_path;
  iface->enumerate_children = enumerate_children;
  iface->query_info = query_info;
  iface->read_fn = read_member;
}

static void
vlx_member_finalize(GObject *object)
{
  vlx_archive_unref(VLX_MEMBER(object)->archive);
  g_free(VLX_MEMBER(object)->path);
  G_OBJECT_CLASS(vlx_member_parent_class)->finalize(object);
}

static void
vlx_member_class_init(VlxMemberClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = vlx_member_finalize;
}

static void
vlx_member_init(VlxMember *self)
{
}
