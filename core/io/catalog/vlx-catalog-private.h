/* What a study holds: an entry for each series in a folder, a disc or an archive, or beside a DICOM
 * file. Once a catalog is settled it never changes, so threads share it. */
#pragma once

#include "base/vlx-job-private.h"
#include "io/catalog/vlx-series-kind.h"
#include "io/volume/vlx-grid-private.h"

typedef struct VlxCatalog VlxCatalog;
typedef struct VlxEntry VlxEntry;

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
  char *id, *description, *modality, *name; /* never NULL */
  GError *fault;                            /* why it is unreadable */
  gboolean listed;                          /* it is among the readers' series ids */
  GPtrArray *files;                         /* GFiles; for DICOM, all with its UID */
  VlxGrid grid;                             /* as far as the headers tell; a file has no matrix */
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
  VlxDicomScan *scan; /* the DICOM headers, until the catalog is settled; may be NULL */
  void (*free_scan)(VlxDicomScan *scan);
  const VlxRun *maker; /* the run that made the scan, which alone may use it */
  GPtrArray *strays;   /* the DICOM GFiles that are unreadable and name no series; may be NULL */
};

static inline VlxEntry *
vlx_catalog_get(const VlxCatalog *self, guint index)
{
  return self->entries->pdata[index];
}

VlxCatalog *vlx_catalog_new(void);
VlxCatalog *vlx_catalog_ref(VlxCatalog *self);
void vlx_catalog_unref(VlxCatalog *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(VlxCatalog, vlx_catalog_unref)

/* Returns an entry that is listed, and has empty texts but for these. */
VlxEntry *vlx_catalog_add(VlxCatalog *self, VlxEntryForm form, const char *id,
                          const char *description);
/* Drops the headers, which later readings scan anew, each of its own series alone. */
void vlx_catalog_settle(VlxCatalog *self);

/* Whether any entry is a DICOM series. */
gboolean vlx_catalog_has_dicom(const VlxCatalog *self);
/* Whether it is a folder in which some volumes merely happen to lie. It must have a main entry. */
gboolean vlx_catalog_is_loose(const VlxCatalog *self);
