/* Finds what a folder holds, by the first bytes of each file. */
#pragma once

#include "base/vlx-job-private.h"

/* All arrays are in natural order, with what lies in the top folder first. */
typedef struct {
  GPtrArray *dicom;    /* GFiles */
  GPtrArray *volumes;  /* GFiles of the other formats */
  GPtrArray *pictures; /* for each folder that has TIFFs or PNGs, an array of their GFiles */
  GPtrArray *stores;   /* the GFiles of Zarr stores, which are not searched */
  gboolean has_index;  /* there is a DICOMDIR */
} VlxFinds;

VlxFinds vlx_finds_new(void);
void vlx_finds_clear(VlxFinds *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxFinds, vlx_finds_clear)

/* In @folder itself, or also in all that lies @below it. */
gboolean vlx_folder_search(GFile *folder, gboolean below, VlxRun *run, VlxFinds *finds,
                           GError **error);
/* The folder in @folder if it holds nothing else, and otherwise @folder itself. */
GFile *vlx_folder_skip_wrapper(GFile *folder, VlxRun *run);
/* The folders in @folder, the one that holds it, and those beside it. */
GPtrArray *vlx_folder_list_neighbours(GFile *folder, VlxRun *run);
/* One of the DICOM files in @folder, or NULL. */
GFile *vlx_folder_find_dicom(GFile *folder, VlxRun *run);
/* Whether @file, which may be NULL, is a DICOMDIR, and so stands for its folder. */
gboolean vlx_folder_is_indexed_by(GFile *file);
