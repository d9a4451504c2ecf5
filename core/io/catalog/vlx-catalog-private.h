/* What a study holds: an entry for each series in a folder, a disc or an archive, or beside a DICOM
 * file. Once a catalog is settled it never changes, so threads share it. */
#pragma once

#include "io/catalog/vlx-folder-private.h"
#include "io/catalog/vlx-series.h"
#include "io/vlx-origin-private.h"
#include "io/volume/vlx-load-private.h"

typedef enum {
  VLX_ENTRY_DICOM,
  VLX_ENTRY_FILE,     /* of another format */
  VLX_ENTRY_PICTURES, /* the numbered pictures of one folder */
  VLX_ENTRY_STORE,    /* an image of an OME-Zarr store, whose folder is its one file */
  VLX_ENTRY_PART,     /* one of the series that a file itself has */
} VlxEntryForm;

/* The claim to be what a study opens with, the weakest first. */
typedef enum {
  VLX_STANDING_NONE,
  VLX_STANDING_LABELS,
  VLX_STANDING_LOCALIZER,
  VLX_STANDING_DOSE,
  VLX_STANDING_PICTURES,
  VLX_STANDING_FILE,
  VLX_STANDING_IMAGE, /* DICOM that is no volume, or that cannot be read */
  VLX_STANDING_VOLUME,
  VLX_STANDING_TOP_VOLUME, /* in the folder that was named, and not below it */
} VlxStanding;

typedef struct VlxDicomScan VlxDicomScan;

/* Where one slice of a DICOM series is. */
typedef struct {
  GFile *file; /* one of the entry's */
  guint slice; /* among those of that file */
} VlxSlicePlace;

struct VlxEntry {
  VlxEntryForm form;
  VlxSeriesKind kind;
  char *id, *summary, *modality, *description; /* never NULL */
  GError *fault;                               /* why it is unreadable */
  gboolean listed;                             /* it is among the readers' series ids */
  GPtrArray *files;                            /* GFiles; for DICOM, all with its UID */
  VlxGrid grid; /* as far as the headers tell; a file has no matrix */
  guint frames;
  VlxStanding standing;
  guint64 bulk;          /* decides within a standing */
  const VlxEntry *image; /* what it belongs to; may be NULL */

  char *location, *path; /* of a store, and of the image in it; otherwise NULL */

  /* Of DICOM, and otherwise NULL or 0: */
  char *uid, *study, *frame_of_reference, *referenced_uid;
  GStrv patient;     /* as in VlxProvenance; never shown or saved */
  gboolean named;    /* it holds the file that the user named */
  gboolean is_whole; /* no other part of its series has as good a claim to the UID */
  gboolean is_pass;  /* one of several acquisitions that overlap */
  gboolean is_oriented, is_dose, has_suv;
  guint n_parts;  /* the entries with its UID */
  GArray *places; /* a VlxSlicePlace for each slice of the first frame; may be NULL */
};

struct VlxCatalog {
  GPtrArray *entries; /* those that are listed come first */
  const VlxEntry *main;
  gboolean is_archive, is_store;
  /* The main entry is the only one, or numbered pictures with no DICOM about, and stands for
   * itself: the series are those that it has. */
  gboolean is_transparent;
  VlxDicomScan *scan; /* the headers, until it is settled; for the use of: */
  const VlxRun *maker;
  GPtrArray
      *strays; /* the GFiles of DICOM that could not be read and name no series; may be NULL */
};

static inline VlxEntry *
vlx_catalog_get(const VlxCatalog *self, guint index)
{
  return self->entries->pdata[index];
}

/* vlx-catalog.c */

VlxCatalog *vlx_catalog_new(void);
VlxCatalog *vlx_catalog_ref(VlxCatalog *self);
void vlx_catalog_unref(VlxCatalog *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxCatalog, vlx_catalog_unref)

/* Returns an entry that is listed, and has empty texts but for these. */
VlxEntry *vlx_catalog_add(VlxCatalog *self, VlxEntryForm form, const char *id, const char *summary);
/* After the last entry has been added. */
void vlx_catalog_complete(VlxCatalog *self);
/* Drops the headers, which later readings scan anew, each of its own series alone. */
void vlx_catalog_settle(VlxCatalog *self);

/* These tell @load of their progress, and of what they leave out. */
VlxCatalog *vlx_catalog_search(GFile *folder, VlxLoad *load, GError **error);
VlxCatalog *vlx_catalog_unpack(VlxSource *archive, VlxLoad *load, GError **error);
/* NULL with no error if @origin is one file that is neither DICOM nor an archive, or if it could not
 * be read again. With @widely, labels and overlays also bring their image from a folder nearby. */
VlxCatalog *vlx_catalog_open(VlxOrigin *origin, gboolean widely, VlxRun *run, GError **error);

/* Lists the series in @load, and reads the one that it asks for. */
gboolean vlx_catalog_read(VlxCatalog *self, VlxLoad *load, GError **error);

/* vlx-catalog-files.c */

/* Adds what @finds has apart from DICOM, after that has been added. */
gboolean vlx_catalog_add_files(VlxCatalog *self, GFile *top, const VlxFinds *finds, VlxRun *run,
                               GError **error);
gboolean vlx_entry_read_files(const VlxEntry *self, VlxLoad *load, GError **error);
/* Whether the name of a file, in UTF-8, has a word such as "seg" or "mask". */
gboolean vlx_name_suggests_labels(const char *name);

/* vlx-catalog-choice.c */

/* The entry for the series, the units and the purpose of @load. It may be an unreadable one. */
const VlxEntry *vlx_catalog_choose(const VlxCatalog *self, const VlxLoad *load, GError **error);
/* Whether @a has the better claim. @b may be NULL. */
gboolean vlx_entry_outranks(const VlxEntry *a, const VlxEntry *b);
/* For an entry that was not asked for by its id: warns of what is left out, and refuses a mere part
 * of a series. */
gboolean vlx_catalog_check_choice(const VlxCatalog *self, const VlxEntry *entry, VlxLoad *load,
                                  GError **error);

/* vlx-catalog-relations.c */

/* Of @candidates, the one that @self belongs to best; NULL if it belongs to none. */
const VlxEntry *vlx_entry_find_image(const VlxEntry *self, GPtrArray *candidates);

/* What is shown together: a scan, an emission image and a dose. Any but the first may be missing.
 */
#define VLX_N_COMPANIONS 3
typedef struct {
  const VlxEntry *values, *labels;
} VlxCompanion;

/* Fills @company so that it holds @entry. */
void vlx_catalog_gather(const VlxCatalog *self, const VlxEntry *entry,
                        VlxCompanion company[VLX_N_COMPANIONS]);

/* dicom/vlx-dicom.c */

void vlx_dicom_scan_free(VlxDicomScan *self);
/* Scans @files into @catalog. @top is the folder that was named. */
gboolean vlx_dicom_add_files(VlxCatalog *catalog, GPtrArray *files, GFile *top, VlxLoad *load,
                             GError **error);
/* The catalog of the load's file, which @source reads, and of those beside it. */
VlxCatalog *vlx_dicom_open(VlxSource *source, gboolean widely, VlxLoad *load, GError **error);
gboolean vlx_dicom_read_entry(const VlxCatalog *catalog, const VlxEntry *entry, VlxLoad *load,
                              GError **error);
/* Reads one of the entry's `places`, with no regard to where it lies. */
gboolean vlx_dicom_read_place(const VlxSlicePlace *place, VlxLoad *load, GError **error);

/* vlx-series.c */

/* The VlxSeries of what @load has found in @origin, whether or not it was then read. */
GPtrArray *vlx_series_list_new(VlxOrigin *origin, const VlxLoad *load);
const VlxEntry *vlx_series_get_entry(VlxSeries *self);
/* It leads to the series with no search. */
VlxOrigin *vlx_series_get_origin(VlxSeries *self);
