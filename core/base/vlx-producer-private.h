/* What a class gets from VlxProducer. Its `kind` is a VlxJobFuncs. */
#pragma once

#include "base/vlx-job-private.h"
#include "base/vlx-producer.h"

VlxJob *vlx_producer_job(gpointer self);

/* The base class holds the model that is filled, so that a producer made by GtkBuilder can live as
 * long as that model. The subclass keeps no reference of its own. Never NULL. */
gpointer vlx_producer_get_model(gpointer self);
/* NULL makes a new one. A change notifies the property and schedules the work. */
void vlx_producer_set_model(gpointer self, gpointer model);

/* After a setting has changed: cancels, and starts anew from an idle if the producer is ready. */
void vlx_producer_schedule(gpointer self);
