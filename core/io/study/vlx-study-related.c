/* Reads a whole study: a scan, together with its PET, its dose and their labels. */
#include "io/catalog/vlx-catalog-choice-private.h"
#include "io/catalog/vlx-catalog-open-private.h"
#include "io/catalog/vlx-catalog-private.h"
#include "io/catalog/vlx-catalog-relations-private.h"
#include "io/catalog/vlx-series-private.h"
#include "io/study/vlx-study-private.h"

#include <glib/gi18n-lib.h>

/* Of the progress: */
#define SEARCH_SHARE 0.2
#define LABELS_SHARE 0.2

/* What the user chose is for the series that they asked for. */
static VlxStudyPart
part_for(const VlxStudyPart *given, const VlxEntry *entry, const VlxEntry *asked)
{
  VlxStudyPart part = *given;

  part.origin = vlx_origin_ref(given->origin, NULL);
  part.series = g_strdup(entry == asked ? given->series : entry->id);
  if (entry == asked)
    return part;
  part.channel = VLX_ALL;
  part.frame = MIN(given->frame, 0);
  part.units = given->units == VLX_UNITS_ORIGINAL ? VLX_UNITS_ORIGINAL : VLX_UNITS_AUTO;
  return part;
}

/* Only the series that was asked for can fail the reading. */
static gboolean
forgive(const VlxEntry *entry, const VlxEntry *asked, GError *fault, VlxRun *run, GError **error)
{
  if (entry == asked || !vlx_run_check(run, NULL)) {
    g_propagate_error(error, fault);
    return FALSE;
  }
  vlx_run_warn(run, _("%s was left out: %s"), entry->description, fault->message);
  g_error_free(fault);
  return TRUE;
}

static void
take_contents(VlxStudy *self, VlxStudy *other)
{
  VlxLoad empty = self->contents;

  self->contents = other->contents;
  self->image_grid = other->image_grid;
  other->contents = empty;
}

static void
take_images(VlxStudy *self, VlxStudy *other)
{
  gsize count;
  g_autofree VlxStudyImage *images = g_array_steal(other->images, &count);

  if (self->images->len == 0)
    take_contents(self, other);
  g_array_append_vals(self->images, images, count);
}

static gboolean
read_companion(VlxStudy *self, VlxCompanion companion, const VlxEntry *asked, VlxRun *run,
               double from, double to, GError **error)
{
  VlxStudy *own = vlx_study_new();
  GError *fault = NULL;
  gboolean ok = TRUE;

  own->memory_budget = self->memory_budget;
  own->values = part_for(&self->values, companion.values, asked);
  if (!vlx_study_read_values(own, run, from, to, &fault)) {
    ok = forgive(companion.values, companion.labels == asked ? companion.values : asked, fault, run,
                 error);
    if (!ok)
      take_contents(self, own);
    vlx_study_free(own);
    return ok;
  }
  /* Labels that the user names take the place of the first volume's own. */
  if (companion.labels != NULL && (self->labels.origin == NULL || self->images->len > 0)) {
    own->labels.origin = vlx_origin_ref(self->values.origin, NULL);
    own->labels.series = g_strdup(companion.labels->id);
    vlx_run_begin_stage(run, to, to);
    ok = vlx_study_read_labels(own, run, &fault) ||
         forgive(companion.labels, asked, fault, run, error);
  }
  take_images(self, own);
  vlx_study_free(own);
  return ok;
}

/* Reads the series of @catalog that the values ask for, with those that belong to it. */
static gboolean
read_related(VlxStudy *self, VlxCatalog *catalog, VlxRun *run, double share, GError **error)
{
  const VlxLoad wish = {.series = self->values.series, .units = self->values.units};
  const VlxEntry *asked = catalog->is_transparent ? NULL : vlx_catalog_choose(catalog, &wish, NULL);
  VlxCompanion company[VLX_N_COMPANIONS];
  guint count = 0;

  if (asked == NULL || asked->fault != NULL)
    return vlx_study_read_values(self, run, 0, share, error);
  vlx_catalog_gather(catalog, asked, company);
  for (int i = 0; i < VLX_N_COMPANIONS; i++)
    if (company[i].values != NULL)
      company[count++] = company[i];

  double step = (1 - SEARCH_SHARE) * share / MAX(count, 1), start = SEARCH_SHARE * share;
  g_array_set_size(self->images, 0);
  for (guint i = 0; i < count; i++)
    if (!read_companion(self, company[i], asked, run, start + i * step, start + (i + 1) * step,
                        error))
      return FALSE;
  return TRUE;
}

/* If the values came from a store that has a label image for them, reads that too. */
static gboolean
add_own_labels(VlxStudy *self, VlxRun *run, GError **error)
{
  const VlxLoad *load = &self->contents;
  VlxCompanion company[VLX_N_COMPANIONS];
  g_autoptr(GError) fault = NULL;

  if (load->store_image == NULL || load->labels != NULL || !self->values.split_channels ||
      self->with_related)
    return TRUE;
  vlx_catalog_gather(load->catalog, load->entry, company);
  if (company[0].labels == NULL)
    return TRUE;
  self->labels.origin = vlx_origin_new_known(self->values.origin, load->catalog);
  self->labels.series = g_strdup(company[0].labels->id);
  if (!vlx_study_read_labels(self, run, &fault))
    vlx_run_warn(run, _("%s was left out: %s"), company[0].labels->description, fault->message);
  return vlx_run_check(run, error);
}

static gboolean
read_all_values(VlxStudy *self, VlxRun *run, double share, GError **error)
{
  VlxStudyPart *part = &self->values;
  g_autoptr(GError) fault = NULL;
  g_autoptr(VlxCatalog) catalog = NULL;

  vlx_run_begin_stage(run, 0, share);
  if (self->with_related && !part->is_raw)
    catalog = vlx_catalog_open(part->origin, TRUE, run, &fault);
  if (fault != NULL && !vlx_study_may_be_raw(part->origin, fault)) {
    g_propagate_error(error, g_steal_pointer(&fault));
    return FALSE;
  }
  if (catalog == NULL)
    return vlx_study_read_values(self, run, 0, share, error);

  g_autoptr(VlxOrigin) named = part->origin;
  part->origin = vlx_origin_new_known(named, catalog);

  gboolean ok = read_related(self, catalog, run, share, error);
  if (part->origin != named)
    vlx_catalog_settle(catalog);
  return ok;
}

gboolean
vlx_study_read(VlxStudy *self, VlxRun *run, GError **error)
{
  double share = self->values.origin == NULL   ? 0
                 : self->labels.origin == NULL ? 1
                                               : 1 - LABELS_SHARE;
  gboolean ok = self->values.origin == NULL || read_all_values(self, run, share, error);

  vlx_run_begin_stage(run, share, 1);
  ok = ok && (self->labels.origin != NULL ? vlx_study_read_labels(self, run, error)
                                          : add_own_labels(self, run, error));
  self->series = vlx_series_list_new(
      self->values.origin != NULL ? self->values.origin : self->labels.origin, &self->contents);
  return ok;
}
