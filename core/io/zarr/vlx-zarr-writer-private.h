/* Writing one OME-Zarr 0.5 image. Level 0 comes in slabs that wait in a file, and each further
 * level is made from the one before it as that lies on disk. So the memory that it takes does not
 * depend on the image's size. */
#pragma once

#include "io/zarr/vlx-zarr-image-private.h"

typedef struct {
  guint64 size[3], chunk[3], shard[3];
  guint64 reduction[3]; /* the voxels of level 0 along one of its own */
} VlxWrittenLevel;

typedef struct {
  /* From the caller: */
  const char *folder;
  guint64 size[3];
  guint frames, channels;
  VlxElementType type;
  VlxAffine matrix;
  gboolean oriented;
  const char *name, *unit; /* may be NULL */
  GArray *displays;        /* a VlxDisplay for each channel, or for fewer; may be NULL */
  GArray *labels;          /* the VlxNamedLabels of a label image; otherwise NULL */
  gboolean is_inside;      /* it is a label image that lies in the group of its image */
  gboolean by_mode;        /* a coarser voxel has the commonest value, and not the mean */
  VlxRun *run;
  double progress_from, progress_to;

  guint n_levels;
  VlxWrittenLevel levels[VLX_ZARR_MAX_LEVELS];
  double (*ranges)[2];  /* of each channel */
  gboolean is_whole;    /* all values so far are whole numbers from −1 on, as labels are */
  gboolean needs_float; /* a value did not fit the type */
  double voxels_done;
  int spool; /* the file of the slab */
} VlxZarrWriter;

/* vlx-zarr-writer.c */

/* @n_levels is 0 to go on until a level is small. */
gboolean vlx_zarr_writer_begin(VlxZarrWriter *self, guint n_levels, GError **error);
void vlx_zarr_writer_clear(VlxZarrWriter *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxZarrWriter, vlx_zarr_writer_clear)

/* Fills a zeroed chunk, of which @region lies in the level. On any thread. */
typedef gboolean (*VlxChunkFunc)(const VlxRegion *region, guint8 *chunk, gpointer data,
                                 GError **error);

/* Writes the shards of a level that start at slice @z. */
gboolean vlx_zarr_writer_save_shards(VlxZarrWriter *self, guint level, guint frame, guint channel,
                                     guint64 z, VlxChunkFunc func, gpointer data, GError **error);

/* vlx-zarr-writer-slab.c */

/* A part of one slice of level 0, which starts at a multiple of the chunk's size. */
typedef struct {
  guint64 x, y, z, width, height;
  const guint8 *data;
  VlxElementType type;
  guint components;   /* that are interleaved in the data */
  guint first, count; /* of those, the ones that are taken: each is a channel */
  double scale, offset;
  const VlxOverlaps *overlaps; /* may be NULL */
} VlxPatch;

/* For the channels from @channel on. */
gboolean vlx_zarr_writer_put(VlxZarrWriter *self, guint channel, const VlxPatch *patch,
                             GError **error);
/* After all of slice @z has been put. The last slice of a slab has that written. */
gboolean vlx_zarr_writer_end_slice(VlxZarrWriter *self, guint frame, guint channel, guint count,
                                   guint64 z, GError **error);
/* Copies level 0 of a store's channel and frame. */
gboolean vlx_zarr_writer_copy(VlxZarrWriter *self, guint frame, guint channel,
                              const VlxZarrImage *image, guint its_frame, guint its_channel,
                              GError **error);

/* vlx-zarr-writer-reduce.c */

/* Makes all levels after the first. */
gboolean vlx_zarr_writer_reduce(VlxZarrWriter *self, GError **error);

/* vlx-zarr-writer-metadata.c */

char *vlx_zarr_writer_describe_level(const VlxZarrWriter *self, guint level);
/* Of the levels and of the group. Until then nothing would take the folder for a store. */
gboolean vlx_zarr_writer_save_metadata(const VlxZarrWriter *self, GError **error);
/* Of the group "labels", which is @folder and has the one label image @name. */
gboolean vlx_zarr_writer_save_label_list(const char *folder, const GPtrArray *names,
                                         GError **error);

/* vlx-staging.c: a folder that is filled under a hidden name, and gets its own once it is whole. */

typedef struct {
  char *path, *folder; /* the name that it is to get, and the one that it has */
  int lock;
} VlxStaging;

/* Refuses a @path that is taken. Also removes what a killed process has left there. */
gboolean vlx_staging_begin(VlxStaging *self, const char *path, GError **error);
gboolean vlx_staging_commit(VlxStaging *self, GError **error);
/* Removes the folder, unless it was committed. */
void vlx_staging_clear(VlxStaging *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VlxStaging, vlx_staging_clear)

/* Removes what has been written into @folder, which lies in a staging folder or is one. */
void vlx_staging_empty(const char *folder);
/* With the folders on the way to it. */
int vlx_staging_create_file(const char *path, GError **error);
gboolean vlx_staging_write(int fd, gconstpointer data, gsize size, guint64 offset, GError **error);
/* Waits until the file is on the disk. */
gboolean vlx_staging_close_file(int fd, gboolean ok, GError **error);
