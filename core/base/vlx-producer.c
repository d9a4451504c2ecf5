/**
 * VlxProducer:
 *
 * The base class of the readers and the classifier. Each fills a model, such as a [class@Buffer] or
 * a [class@TransferFunction], from its properties.
 *
 * The work starts by itself, from an idle, once enough properties are set, in any order, and again
 * when one changes. It runs on another thread, and the model is filled on the main context. Work
 * that fails or is cancelled leaves the model as it was. On a thread that runs no main loop,
 * nothing starts by itself: use the blocking call.
 *
 * Work that is waiting or under way keeps the producer alive, and one that was made by GtkBuilder
 * lives as long as its model.
 */
#include "base/vlx-producer-private.h"

/* Where GtkBuilder keeps the id of an object that is no GtkBuildable. */
#define BUILDER_KEY "gtk-builder-name"

typedef struct {
  VlxProducer *self;
  VlxJob *job;
  GObject *model;

  char no_builder_name[1];
  gboolean from_builder;
  gboolean tied;       /* the model holds a toggle reference on the producer */
  gboolean model_weak; /* that is the only reference, so the producer must not hold the model */
} VlxProducerPrivate;

enum {
  PROP_BUSY = 1,
  PROP_WARNINGS,
  N_PROPS
};

static GParamSpec *props[N_PROPS];

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(VlxProducer, vlx_producer, G_TYPE_OBJECT)

#define PRIVATE(self) ((VlxProducerPrivate *)vlx_producer_get_instance_private(self))
#define KIND(self) ((const VlxJobFuncs *)VLX_PRODUCER_GET_CLASS(self)->kind)

/* Producer and model hold each other, and the circle opens when nothing else holds the producer. */
static void
producer_toggled(gpointer data, GObject *producer, gboolean is_last)
{
  VlxProducerPrivate *priv = data;

  priv->model_weak = is_last;
  if (is_last)
    g_object_unref(priv->model);
  else
    g_object_ref(priv->model);
}

static void
model_disposed(gpointer data, GObject *model)
{
  VlxProducerPrivate *priv = data;

  if (priv->model_weak)
    priv->model = NULL;
  priv->tied = priv->model_weak = FALSE;
  g_object_remove_toggle_ref(G_OBJECT(priv->self), producer_toggled, priv);
}

/* The caller holds the producer, here and in untie(). */
static void
tie(VlxProducerPrivate *priv)
{
  if (!priv->from_builder || priv->model == NULL)
    return;
  priv->tied = TRUE;
  g_object_add_toggle_ref(G_OBJECT(priv->self), producer_toggled, priv);
  g_object_weak_ref(priv->model, model_disposed, priv);
}

static void
untie(VlxProducerPrivate *priv)
{
  if (!priv->tied)
    return;
  g_object_weak_unref(priv->model, model_disposed, priv);
  model_disposed(priv, priv->model);
}

/* The core cannot link GTK, so it learns of GtkBuilder when that replaces our empty name. */
static void
named_by_builder(gpointer name)
{
  VlxProducerPrivate *priv =
      (VlxProducerPrivate *)((char *)name - G_STRUCT_OFFSET(VlxProducerPrivate, no_builder_name));

  priv->from_builder = TRUE;
  tie(priv);
}

gpointer
vlx_producer_get_model(gpointer self)
{
  VlxProducerPrivate *priv = PRIVATE(self);

  if (priv->model == NULL) {
    priv->model = g_object_new(KIND(self)->model_type(), NULL);
    tie(priv);
  }
  return priv->model;
}

void
vlx_producer_set_model(gpointer self, gpointer model)
{
  VlxProducerPrivate *priv = PRIVATE(self);

  if (model == priv->model)
    return;

  g_autoptr(GObject) held = g_object_ref(self);
  untie(priv);
  g_set_object(&priv->model, model);
  tie(priv);
  g_object_notify(held, KIND(self)->model_property);
  vlx_producer_schedule(self);
}

VlxJob *
vlx_producer_job(gpointer self)
{
  return PRIVATE(self)->job;
}

void
vlx_producer_schedule(gpointer self)
{
  vlx_job_schedule(PRIVATE(self)->job);
}

static void
vlx_producer_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id == PROP_BUSY)
    g_value_set_boolean(value, vlx_producer_get_busy(VLX_PRODUCER(object)));
  else
    g_value_set_boxed(value, vlx_producer_get_warnings(VLX_PRODUCER(object)));
}

/* No subclass has construct properties, so nothing needs the job before this. */
static void
vlx_producer_constructed(GObject *object)
{
  G_OBJECT_CLASS(vlx_producer_parent_class)->constructed(object);
  if (KIND(object) == NULL)
    g_error("%s derives from VlxProducer, which only the classes of Volumex may",
            G_OBJECT_TYPE_NAME(object));
  PRIVATE(VLX_PRODUCER(object))->job = vlx_job_new(object, KIND(object));
}

static void
vlx_producer_dispose(GObject *object)
{
  vlx_producer_cancel(VLX_PRODUCER(object));
  G_OBJECT_CLASS(vlx_producer_parent_class)->dispose(object);
}

static void
vlx_producer_finalize(GObject *object)
{
  VlxProducerPrivate *priv = PRIVATE(VLX_PRODUCER(object));

  if (!priv->from_builder)
    g_object_steal_data(object, BUILDER_KEY);
  g_clear_object(&priv->model);
  vlx_job_free(priv->job);
  G_OBJECT_CLASS(vlx_producer_parent_class)->finalize(object);
}

static void
vlx_producer_class_init(VlxProducerClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS(klass);
  const GParamFlags read_only = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;

  object_class->constructed = vlx_producer_constructed;
  object_class->get_property = vlx_producer_get_property;
  object_class->dispose = vlx_producer_dispose;
  object_class->finalize = vlx_producer_finalize;

  /**
   * VlxProducer:busy:
   *
   * Whether work is waiting or under way.
   */
  props[PROP_BUSY] = g_param_spec_boolean("busy", "Busy", "Whether work is waiting or under way",
                                          FALSE, read_only);
  /**
   * VlxProducer:warnings:
   *
   * What the user should know about the last result, such as what a file held that was not applied
   * as it is.
   */
  props[PROP_WARNINGS] =
      g_param_spec_boxed("warnings", "Warnings", "What the user should know about the last result",
                         G_TYPE_STRV, read_only);
  g_object_class_install_properties(object_class, N_PROPS, props);

  /**
   * VlxProducer::progress:
   * @self: the producer
   * @fraction: from 0 to 1
   *
   * Emitted as the work goes on.
   */
  g_signal_new("progress", VLX_TYPE_PRODUCER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
               1, G_TYPE_DOUBLE);
  /**
   * VlxProducer::succeeded:
   * @self: the producer
   *
   * Emitted when the model has been filled. To learn of every end, follow [property@Producer:busy].
   */
  g_signal_new("succeeded", VLX_TYPE_PRODUCER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
               0);
  /**
   * VlxProducer::error:
   * @self: the producer
   * @error: names the cause, and the file if there is one
   *
   * Emitted when the work has failed, but not when it was cancelled.
   */
  g_signal_new("error", VLX_TYPE_PRODUCER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
               G_TYPE_ERROR);
}

static void
vlx_producer_init(VlxProducer *self)
{
  VlxProducerPrivate *priv = PRIVATE(self);

  priv->self = self;
  g_object_set_data_full(G_OBJECT(self), BUILDER_KEY, priv->no_builder_name, named_by_builder);
}

/**
 * vlx_producer_cancel:
 * @self: a producer
 *
 * Stops the work that is waiting or under way. Neither [signal@Producer::succeeded] nor
 * [signal@Producer::error] is emitted for it.
 */
void
vlx_producer_cancel(VlxProducer *self)
{
  g_return_if_fail(VLX_IS_PRODUCER(self));
  vlx_job_cancel(PRIVATE(self)->job);
}

/**
 * vlx_producer_get_busy:
 * @self: a producer
 *
 * Gets [property@Producer:busy].
 *
 * Returns: whether work is waiting or under way
 */
gboolean
vlx_producer_get_busy(VlxProducer *self)
{
  g_return_val_if_fail(VLX_IS_PRODUCER(self), FALSE);
  return vlx_job_is_busy(PRIVATE(self)->job);
}

/**
 * vlx_producer_get_warnings:
 * @self: a producer
 *
 * Gets [property@Producer:warnings].
 *
 * Returns: (transfer none) (array zero-terminated=1): the messages, valid until the next result
 */
const char *const *
vlx_producer_get_warnings(VlxProducer *self)
{
  g_return_val_if_fail(VLX_IS_PRODUCER(self), NULL);
  return vlx_job_get_warnings(PRIVATE(self)->job);
}
