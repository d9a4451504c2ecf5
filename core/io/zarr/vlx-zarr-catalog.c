#include "io/zarr/vlx-zarr-catalog-private.h"

#include "io/catalog/vlx-catalog-relations-private.h"
#include "io/zarr/vlx-zarr-image-private.h"

#include <glib/gi18n-lib.h>

#define MAX_IMAGES 1000
#define MAX_LABEL_IMAGES 64
/* Of the later images, only the path is listed: each look at one may be several requests. */
#define MAX_DESCRIBED 32

static const char *const documents[] = {"zarr.json", ".zattrs", ".zarray", ".zgroup", NULL};

typedef struct {
  VlxCatalog *catalog;
  const char *location;
  GFile *file;
  const char *name; /* of the store within its folder; NULL if the store itself was named */
  VlxStore *store;
  VlxZarrNode root;
  VlxRun *run;
} Listing;

gboolean
vlx_zarr_is_store(GFile *folder)
{
  for (const char *const *name = documents; g_file_is_native(folder) && *name != NULL; name++) {
    g_autofree char *path = g_build_filename(g_file_peek_path(folder), *name, NULL);
    if (g_file_test(path, G_FILE_TEST_EXISTS))
      return TRUE;
  }
  return FALSE;
}

/* A store's own metadata stands for the store, since a file chooser may offer nothing else. */
static char *
cut_off_document(const char *location)
{
  const char *slash = strrchr(location, '/');

  if (!g_strv_contains(documents, slash != NULL ? slash + 1 : location))
    return g_strdup(location);
  return slash != NULL ? g_strndup(location, slash + 1 - location) : g_strdup(".");
}

char *
vlx_zarr_locate(VlxOrigin *origin)
{
  GFile *file = vlx_origin_get_file(origin);

  if (vlx_is_web_address(vlx_origin_get_path(origin)))
    return cut_off_document(vlx_origin_get_path(origin));
  if (file == NULL)
    return NULL;
  if (!g_file_is_native(file)) {
    g_autofree char *uri = g_file_get_uri(file);
    /* Any other file on the web is left to GIO. */
    return vlx_is_web_address(uri) && g_regex_match_simple("\\.zarr([/?]|$)|/$|/zarr\\.json$", uri,
                                                           G_REGEX_CASELESS | G_REGEX_RAW, 0)
               ? cut_off_document(uri)
               : NULL;
  }

  g_autofree char *location = cut_off_document(g_file_peek_path(file));
  g_autoptr(GFile) folder = g_file_new_for_path(location);
  return vlx_zarr_is_store(folder) ? g_steal_pointer(&location) : NULL;
}

static VlxEntry *
add_entry(Listing *self, const char *path, const VlxEntry *image)
{
  g_autofree char *id = self->name == NULL ? g_strdup(path)
                        : g_str_equal(path, VLX_ZARR_ROOT)
                            ? g_strdup(self->name)
                            : g_strconcat(self->name, "/", path, NULL);
  g_autofree char *summary = g_strdup_printf("“%s”", id);
  VlxEntry *entry = vlx_catalog_add(self->catalog, VLX_ENTRY_STORE, id, summary);

  entry->location = g_strdup(self->location);
  entry->path = g_strdup(path);
  entry->files = g_ptr_array_new_with_free_func(g_object_unref);
  g_ptr_array_add(entry->files, g_object_ref(self->file));
  entry->image = image;
  entry->kind = image != NULL ? VLX_SERIES_KIND_LABELS : VLX_SERIES_KIND_IMAGE;
  entry->standing = image != NULL ? VLX_STANDING_LABELS : VLX_STANDING_FILE;
  return entry;
}

/* Takes @fault. Where it is the only entry, this is what the user is told. */
static void
mark_unreadable(VlxEntry *entry, GError *fault)
{
  if (!g_str_equal(entry->id, VLX_ZARR_ROOT))
    vlx_prefix_error(&fault, entry->id);
  entry->fault = fault;
  entry->kind = VLX_SERIES_KIND_UNREADABLE;
  entry->standing = VLX_STANDING_NONE;
  entry->listed = FALSE;
}

static void
describe(VlxEntry *entry, const VlxZarrImage *image, GFile *store)
{
  const guint64 *size = image->levels[0].size;
  const char *name =
      vlx_json_string(vlx_json_member(vlx_zarr_node_get_multiscale(&image->node), "name"));
  g_autofree char *bytes = g_file_get_basename(store);
  g_autofree char *own = g_filename_display_name(bytes != NULL ? bytes : "");

  if (name == NULL || strspn(name, "/") == strlen(name))
    name = g_str_equal(entry->id, VLX_ZARR_ROOT) ? own : entry->id;
  g_free(entry->name);
  g_free(entry->description);
  entry->name = g_strdup(name);
  entry->description =
      g_strdup_printf("“%s”, %" G_GUINT64_FORMAT "×%" G_GUINT64_FORMAT "×%" G_GUINT64_FORMAT, name,
                      size[0], size[1], size[2]);
  entry->grid = (VlxGrid){{size[0], size[1], size[2]}, image->levels[0].matrix};
  entry->frames = image->frames;
  if (vlx_zarr_image_holds_labels(image)) {
    entry->kind = VLX_SERIES_KIND_LABELS;
    entry->standing = VLX_STANDING_LABELS;
  }
}

/* Opens the node of @entry, and returns it with its first level. NULL if it cannot be read. */
static VlxZarrImage *
inspect(Listing *self, VlxEntry *entry, VlxZarrNode *node)
{
  g_autoptr(VlxRun) silent = vlx_run_new(vlx_run_get_cancellable(self->run));
  GError *fault = NULL;
  VlxZarrImage *image = NULL;

  if (node->version != 0 || vlx_zarr_node_open(node, self->store, &self->root, entry->path,
                                               VLX_ZARR_GROUP, silent, &fault))
    image = vlx_zarr_image_new(self->store, node, 1, silent, &fault);
  if (image != NULL)
    describe(entry, image, self->file);
  else
    mark_unreadable(entry, fault);
  return image;
}

static void
add_label_images(Listing *self, const VlxEntry *owner, const VlxZarrNode *image)
{
  g_auto(VlxZarrNode) group = {0};
  g_autoptr(GError) fault = NULL;

  if (!vlx_zarr_node_open(&group, self->store, image, "labels", VLX_ZARR_GROUP | VLX_ZARR_OPTIONAL,
                          self->run, &fault))
    vlx_run_warn(self->run, _("The store's label images could not be listed: %s"), fault->message);

  JsonNode *names = vlx_zarr_node_get_ome(&group, "labels");
  for (guint i = 0; i < MIN(vlx_json_length(names), MAX_LABEL_IMAGES); i++) {
    const char *name = vlx_json_string(vlx_json_element(names, i));
    g_autofree char *path = g_strconcat(group.prefix, name != NULL ? name : "?", NULL);
    VlxEntry *entry = add_entry(self, path, owner);
    g_auto(VlxZarrNode) node = {0};
    g_autoptr(VlxZarrImage) labels = inspect(self, entry, &node);

    if (labels == NULL)
      vlx_run_warn(self->run, _("A label image was left out: %s"), entry->fault->message);
    if (labels == NULL && entry->fault->domain != VLX_ERROR)
      return;
  }
}

/* Takes @node, which may be unset. FALSE if the store itself has failed, and not just this image. */
static gboolean
add_image(Listing *self, const char *path, VlxZarrNode *node, guint place)
{
  VlxEntry *entry = add_entry(self, path, NULL);
  g_autoptr(VlxZarrImage) image = place < MAX_DESCRIBED ? inspect(self, entry, node) : NULL;

  if (image != NULL && image->node.array == NULL && entry->kind == VLX_SERIES_KIND_IMAGE)
    add_label_images(self, entry, &image->node);
  return entry->fault == NULL || entry->fault->domain == VLX_ERROR;
}

/* The group "OME" may list the images. Otherwise they are numbered from 0. */
static gboolean
add_series(Listing *self, GError **error)
{
  const VlxZarrWish maybe = VLX_ZARR_GROUP | VLX_ZARR_OPTIONAL;
  g_auto(VlxZarrNode) group = {0};

  vlx_zarr_node_open(&group, self->store, &self->root, "OME", maybe, self->run, NULL);

  JsonNode *paths = vlx_zarr_node_get_ome(&group, "series");
  for (guint i = 0; i < MAX_IMAGES; i++) {
    g_autofree char *number = g_strdup_printf("%u", i);
    const char *path = paths != NULL ? vlx_json_string(vlx_json_element(paths, i)) : number;
    g_auto(VlxZarrNode) node = {0};
    g_autoptr(GError) fault = NULL;

    if (paths == NULL &&
        !vlx_zarr_node_open(&node, self->store, &self->root, path, maybe, self->run, &fault)) {
      mark_unreadable(add_entry(self, path, NULL), g_steal_pointer(&fault));
      return TRUE;
    }
    if (path == NULL || (paths == NULL && node.version == 0))
      return i > 0 || vlx_fail(error, CORRUPT, _("The store holds no image"));
    if (!add_image(self, path, &node, i))
      return TRUE;
  }
  vlx_run_warn(self->run, _("Only the first %d images of the store are listed"), MAX_IMAGES);
  return TRUE;
}

static gboolean
refuse_plate(const VlxZarrNode *root, GError **error)
{
  JsonNode *wells = vlx_json_member(vlx_zarr_node_get_ome(root, "plate"), "wells");
  const char *well = vlx_json_string(vlx_json_member(vlx_json_element(wells, 0), "path"));

  return vlx_fail(error, UNSUPPORTED,
                  _("This is a plate: open one of its images, such as “%.80s/0” below it"),
                  well != NULL ? well : "A/1");
}

static gboolean
list(Listing *self, GError **error)
{
  g_autoptr(VlxStore) store = vlx_store_new(self->location, error);
  gboolean ok = store != NULL && vlx_zarr_node_open_root(&self->root, store, self->run, error);

  self->store = store;
  if (ok && vlx_zarr_node_get_ome(&self->root, "plate") != NULL) {
    ok = refuse_plate(&self->root, error);
  } else if (ok && vlx_zarr_node_get_ome(&self->root, "bioformats2raw.layout") != NULL &&
             vlx_zarr_node_get_multiscale(&self->root) == NULL) {
    ok = add_series(self, error);
  } else if (ok) {
    /* The label images are opened from the root, which the image takes over. */
    g_auto(VlxZarrNode) node = self->root;
    self->root = (VlxZarrNode){g_strdup(""), node.version};
    add_image(self, VLX_ZARR_ROOT, &node, 0);
  }
  vlx_zarr_node_clear(&self->root);
  return ok && vlx_run_check(self->run, error);
}

VlxCatalog *
vlx_zarr_catalog_open(const char *location, VlxRun *run, GError **error)
{
  g_autoptr(VlxCatalog) catalog = vlx_catalog_new();
  g_autoptr(GFile) file =
      vlx_is_web_address(location) ? g_file_new_for_uri(location) : g_file_new_for_path(location);

  catalog->is_store = TRUE;
  if (!list(&(Listing){catalog, location, file, .run = run}, error))
    return NULL;
  vlx_catalog_complete(catalog);
  if (catalog->main->fault == NULL)
    return g_steal_pointer(&catalog);
  g_propagate_error(error, g_error_copy(catalog->main->fault));
  return NULL;
}

void
vlx_zarr_add_entries(VlxCatalog *catalog, GFile *store, const char *name, VlxRun *run)
{
  Listing listing = {catalog, g_file_peek_path(store), store, name, .run = run};
  GError *fault = NULL;

  if (!list(&listing, &fault))
    mark_unreadable(add_entry(&listing, VLX_ZARR_ROOT, NULL), fault);
}
