#include "io/catalog/vlx-catalog-relations-private.h"

#include "io/catalog/vlx-catalog-choice-private.h"

#define MAX_COMPARED 2000 /* entries among which a file's image is looked for */

static gboolean
same_text(const char *a, const char *b)
{
  return a != NULL && a[0] != '\0' && g_strcmp0(a, b) == 0;
}

static gboolean
can_carry(const VlxEntry *image, const VlxEntry *entry)
{
  return image->standing != VLX_STANDING_LOCALIZER &&
         (image->kind == VLX_SERIES_KIND_IMAGE
              ? entry->kind == VLX_SERIES_KIND_OVERLAY || entry->kind == VLX_SERIES_KIND_LABELS
              : image->kind == VLX_SERIES_KIND_OVERLAY && entry->kind == VLX_SERIES_KIND_LABELS);
}

static gboolean
belongs_to(const VlxEntry *entry, const VlxEntry *image)
{
  return can_carry(image, entry) &&
         (same_text(entry->referenced_uid, image->uid) ||
          (same_text(entry->frame_of_reference, image->frame_of_reference) &&
           image->grid.size[2] > 1));
}

/* How many of 5³ points spread over @entry lie in @image. */
static int
count_covered(const VlxEntry *entry, const VlxEntry *image)
{
  VlxAffine to_image;
  int count = 0;

  if (!vlx_grid_is_set(&entry->grid) || !vlx_affine_invert(&image->grid.matrix, &to_image))
    return 0;
  for (int i = 0; i < 125; i++) {
    const int steps[3] = {i % 5, i / 5 % 5, i / 25};
    gboolean inside = TRUE;
    VlxVec3 at;
    for (int axis = 0; axis < 3; axis++)
      at.v[axis] = (steps[axis] + 0.5) / 5 * (double)entry->grid.size[axis] - 0.5;
    at = vlx_affine_point(&to_image, vlx_affine_point(&entry->grid.matrix, at));
    for (int axis = 0; axis < 3; axis++)
      inside &= at.v[axis] >= -0.5 && at.v[axis] <= (double)image->grid.size[axis] - 0.5;
    count += inside;
  }
  return count;
}

/* A dose was planned on the scan that the structures were drawn on. */
static gboolean
has_structures(const VlxEntry *image, GPtrArray *entries)
{
  for (guint i = 0; i < entries->len; i++) {
    const VlxEntry *other = entries->pdata[i];
    if (same_text(other->referenced_uid, image->uid) && g_str_equal(other->modality, "RTSTRUCT"))
      return TRUE;
  }
  return FALSE;
}

static int
measure_bond(const VlxEntry *entry, const VlxEntry *image, GPtrArray *entries)
{
  if (!belongs_to(entry, image))
    return 0;
  return same_text(entry->referenced_uid, image->uid) << 11 |
         (image->kind == VLX_SERIES_KIND_IMAGE) << 10 |
         (entry->is_dose && has_structures(image, entries)) << 9 |
         count_covered(entry, image) << 1 | 1;
}

/* The length of the start that two paths share, and of the end if the names are the same. */
static int
measure_likeness(const VlxEntry *entry, const VlxEntry *image)
{
  if (!can_carry(image, entry) || image->files == NULL || image->files->len == 0 ||
      memcmp(entry->grid.size, image->grid.size, sizeof entry->grid.size) != 0)
    return 0;

  g_autofree char *a = g_file_get_parse_name(entry->files->pdata[0]);
  g_autofree char *b = g_file_get_parse_name(image->files->pdata[0]);
  int shared = 0;
  while (a[shared] != '\0' && a[shared] == b[shared])
    shared++;
  return 1 + shared +
         (same_text(strrchr(a, '/'), strrchr(b, '/')) ? (int)strlen(strrchr(a, '/')) : 0);
}

const VlxEntry *
vlx_entry_find_image(const VlxEntry *self, GPtrArray *candidates)
{
  gboolean is_file = self->form == VLX_ENTRY_FILE, in_doubt = FALSE;
  const VlxEntry *best = NULL;
  int most = 0;

  if (self->kind == VLX_SERIES_KIND_IMAGE || (is_file && candidates->len > MAX_COMPARED))
    return NULL;
  for (guint i = 0; i < candidates->len; i++) {
    const VlxEntry *image = candidates->pdata[i];
    int bond = is_file ? measure_likeness(self, image) : measure_bond(self, image, candidates);
    if (bond == 0 || bond < most)
      continue;
    in_doubt = is_file && bond == most;
    best = bond > most || vlx_entry_outranks(image, best) ? image : best;
    most = bond;
  }
  return in_doubt ? NULL : best;
}

static const VlxEntry *
find_overlay(const VlxCatalog *self, const VlxEntry *image, gboolean dose)
{
  const VlxEntry *best = NULL;

  for (guint i = 0; i < self->entries->len; i++) {
    const VlxEntry *entry = vlx_catalog_get(self, i);
    if (entry->kind == VLX_SERIES_KIND_OVERLAY && entry->is_dose == dose &&
        entry->grid.size[2] > 1 && belongs_to(entry, image) &&
        (best != NULL && entry->has_suv != best->has_suv ? entry->has_suv
                                                         : vlx_entry_outranks(entry, best)))
      best = entry;
  }
  return best;
}

static gboolean
is_in(const VlxCompanion *company, const VlxEntry *entry)
{
  for (int i = 0; i < VLX_N_COMPANIONS; i++)
    if (company[i].values == entry || company[i].labels == entry)
      return TRUE;
  return FALSE;
}

/* Labels that were drawn on a scan that is not shown still fit the first, if they share its frame.
 */
static const VlxEntry *
find_labels(const VlxCatalog *self, const VlxCompanion *company, int index)
{
  const VlxEntry *image = company[index].values, *fitting = NULL;

  for (guint i = 0; i < self->entries->len; i++) {
    const VlxEntry *entry = vlx_catalog_get(self, i);
    if (entry->kind != VLX_SERIES_KIND_LABELS || entry->image == NULL || is_in(company, entry))
      continue;
    if (entry->image == image)
      return entry;
    if (fitting == NULL && index == 0 && !is_in(company, entry->image) && belongs_to(entry, image))
      fitting = entry;
  }
  return fitting;
}

void
vlx_catalog_gather(const VlxCatalog *self, const VlxEntry *entry,
                   VlxCompanion company[VLX_N_COMPANIONS])
{
  VlxCompanion own = {entry};

  if (entry->kind == VLX_SERIES_KIND_LABELS && entry->image != NULL)
    own = (VlxCompanion){entry->image, entry};

  const VlxEntry *first = own.values->image != NULL ? own.values->image : own.values;
  company[0] = (VlxCompanion){first};
  company[1] = (VlxCompanion){find_overlay(self, first, FALSE)};
  company[2] = (VlxCompanion){find_overlay(self, first, TRUE)};
  company[own.values == first ? 0 : own.values->is_dose ? 2 : 1] = own;
  for (int i = 0; i < VLX_N_COMPANIONS; i++)
    if (company[i].values != NULL && company[i].labels == NULL)
      company[i].labels = find_labels(self, company, i);
}

static int
listed_first(gconstpointer a, gconstpointer b)
{
  return (*(VlxEntry **)b)->listed - (*(VlxEntry **)a)->listed;
}

void
vlx_catalog_complete(VlxCatalog *self)
{
  g_ptr_array_sort(self->entries, listed_first);
  for (guint i = 0; i < self->entries->len; i++) {
    VlxEntry *entry = vlx_catalog_get(self, i);
    if (entry->form != VLX_ENTRY_STORE)
      entry->image = vlx_entry_find_image(entry, self->entries);
    self->main = vlx_entry_outranks(entry, self->main) ? entry : self->main;
  }
  self->is_transparent = self->main != NULL && !vlx_catalog_has_dicom(self) &&
                         !vlx_catalog_is_loose(self) &&
                         (self->entries->len == 1 || self->main->standing == VLX_STANDING_VOLUME);
}
