/* What the parts of the study's stress test share: live views of two scenes, and a seeded choice.
 */
#pragma once

#include <volumex-gtk.h>

#define N_SCENES 2
#define N_VIEWS 4 /* the even ones are volume views, and the odd ones slice views */
#define N_WINDOWS 2

typedef struct {
  GRand *random;
  VlxScene *scenes[N_SCENES];
  GtkWidget *windows[N_WINDOWS], *boards[N_WINDOWS], *views[N_VIEWS], *graph;
  GCancellable *cancellable; /* of the jobs that were started since the last were cancelled */
  VlxReader *reader;
  gboolean button_is_down;
  guint jobs;  /* whose callback has yet to come */
  guint alive; /* watched objects that have yet to be finalized */
} Stress;

/* A number from 0 to below @count. */
int stress_pick(Stress *self, int count);
/* A coordinate in mm, in or near the volumes. */
double stress_place(Stress *self);
VlxScene *stress_pick_scene(Stress *self);
/* Frees @list. NULL if it was empty. */
gpointer stress_pick_from(Stress *self, GList *list);
/* @object must be finalized by the end. Returns it. */
gpointer stress_watch(Stress *self, gpointer object);

/* Each does one thing at random. */
void stress_change_models(Stress *self);
void stress_start_job(Stress *self);

/* Writes the files that the jobs read. */
void stress_write_files(void);
