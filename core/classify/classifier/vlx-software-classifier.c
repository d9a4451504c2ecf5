/**
 * VlxSoftwareClassifier:
 *
 * Makes an RGBA volume, classified and shaded on the CPU, for a scene's `direct` mode.
 *
 * The result has the voxels and the matrix of [property@SoftwareClassifier:input], or of the
 * labels if they are alone. There is no camera, so the light is fixed in the world and lights both
 * sides of a surface: colour × (ambient + |N·L|). The work starts by itself from an idle, and again
 * whenever an input changes; after an edit of a region, only around that.
 */
#include "classify/classifier/vlx-software-classifier.h"

#include "base/vlx-producer-private.h"
#include "classify/classifier/vlx-classify-private.h"
#include "model/vlx-property-private.h"
#include "vlx-enum-types.h"

#include <glib/gi18n-lib.h>

enum {
  PROP_INPUT = 1,
  PROP_LABELS,
  PROP_TRANSFER_FUNCTION,
  PROP_BUFFER,
  PROP_AMBIENT_COLOR_STRING,
  PROP_PRIMARY,
  PROP_SECONDARY,
};

struct _VlxSoftwareClassifier {
  VlxProducer parent_instance;
  GObject *inputs[PROP_TRANSFER_FUNCTION + 1]; /* by their property */
  VlxClassifySettings settings;
  VlxClassifyMemo *memo; /* of what the buffer holds; NULL if that is not ours */
  gboolean committing;
};

typedef struct {
  VlxClassifyInputs inputs;
  VlxClassifyMemo *before, *now;
  gboolean partial;
  VlxRegion region;
  VlxBuffer *result;
} Snapshot;

G_DEFINE_FINAL_TYPE(VlxSoftwareClassifier, vlx_software_classifier, VLX_TYPE_PRODUCER)

static VlxBuffer *
volume(VlxSoftwareClassifier *self, guint id)
{
  VlxBuffer *buffer = (VlxBuffer *)self->inputs[id];
  return buffer != NULL && !vlx_buffer_is_empty(buffer) ? buffer : NULL;
}

static gboolean
is_ready(gpointer self)
{
  return volume(self, PROP_INPUT) != NULL || volume(self, PROP_LABELS) != NULL;
}

static const char *
find_fault(VlxSoftwareClassifier *self)
{
  VlxElementType type = self->settings.element_type;

  if (!is_ready(self))
    return _("There is no volume to classify");
  if (type != VLX_ELEMENT_TYPE_UINT8 && type != VLX_ELEMENT_TYPE_UINT16)
    return _("A classified volume is uint8 or uint16");
  for (guint id = PROP_INPUT; id <= PROP_LABELS; id++) {
    if (self->inputs[id] == vlx_producer_get_model(self))
      return _("The classifier cannot write to a buffer that it reads");
    if (volume(self, id) != NULL && vlx_buffer_get_components(volume(self, id)) != 1)
      return _("Only volumes of one component can be classified");
  }
  return NULL;
}

static gpointer
prepare(gpointer owner, GError **error)
{
  VlxSoftwareClassifier *self = owner;
  const char *fault = find_fault(self);

  if (fault != NULL) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_INVALID, fault);
    return NULL;
  }

  Snapshot *s = g_new0(Snapshot, 1);
  s->inputs.settings = self->settings;
  vlx_buffer_snapshot(volume(self, PROP_INPUT), &s->inputs.values);
  vlx_buffer_snapshot(volume(self, PROP_LABELS), &s->inputs.labels);
  s->inputs.rows =
      vlx_transfer_function_snapshot((VlxTransferFunction *)self->inputs[PROP_TRANSFER_FUNCTION]);
  s->before = self->memo != NULL ? vlx_classify_memo_ref(self->memo) : NULL;
  return s;
}

static void
snapshot_free(gpointer data)
{
  Snapshot *s = data;

  vlx_voxels_clear(&s->inputs.values);
  vlx_voxels_clear(&s->inputs.labels);
  g_ptr_array_unref(s->inputs.rows);
  g_clear_pointer(&s->before, vlx_classify_memo_unref);
  g_clear_pointer(&s->now, vlx_classify_memo_unref);
  g_clear_object(&s->result);
  g_free(s);
}

static gboolean
work(gpointer data, VlxRun *run, GError **error)
{
  Snapshot *s = data;
  const VlxVoxels *grid = vlx_classify_grid(&s->inputs);

  vlx_voxels_lock(&s->inputs.values, &s->inputs.labels);
  s->now = vlx_classify_memo_new(&s->inputs);
  s->region = (VlxRegion){0, 0, 0, grid->size[0], grid->size[1], grid->size[2]};
  s->partial = vlx_classify_memo_find_changes(s->before, s->now, &s->inputs, &s->region);
  s->result = vlx_classify(&s->inputs, &s->region, run, error);
  vlx_voxels_unlock(&s->inputs.values);
  vlx_voxels_unlock(&s->inputs.labels);
  if (s->result == NULL)
    return FALSE;

  double matrix[16] = {[15] = 1};
  memcpy(matrix, grid->matrix.m, sizeof grid->matrix.m);
  vlx_buffer_set_matrix(s->result, matrix, NULL);
  g_object_set(s->result, "oriented", grid->oriented, NULL);
  return TRUE;
}

/* A part that is under way would be put into something else than it was made for. */
static void
buffer_changed(VlxSoftwareClassifier *self)
{
  if (self->committing || self->memo == NULL)
    return;
  g_clear_pointer(&self->memo, vlx_classify_memo_unref);
  if (vlx_producer_get_busy(VLX_PRODUCER(self)))
    vlx_producer_schedule(self);
}

static gboolean
commit(gpointer owner, gpointer data, GError **error)
{
  VlxSoftwareClassifier *self = owner;
  g_autoptr(VlxBuffer) buffer = g_object_ref(vlx_producer_get_model(self));
  Snapshot *s = data;
  gboolean done = TRUE;

  g_signal_handlers_disconnect_by_func(buffer, buffer_changed, self);
  g_signal_connect_object(buffer, "changed", G_CALLBACK(buffer_changed), self, G_CONNECT_SWAPPED);
  g_clear_pointer(&self->memo, vlx_classify_memo_unref);
  self->memo = g_steal_pointer(&s->now);
  self->committing = TRUE;
  if (s->partial)
    done = vlx_buffer_edit(buffer, s->result, s->region.x, s->region.y, s->region.z, error);
  else
    vlx_buffer_take_contents(buffer, s->result);
  self->committing = FALSE;
  if (!done)
    g_clear_pointer(&self->memo, vlx_classify_memo_unref);
  return done;
}

static const VlxJobFuncs job_funcs = {
    .model_type = vlx_buffer_get_type,
    .model_property = "buffer",
    .is_ready = is_ready,
    .prepare = prepare,
    .work = work,
    .commit = commit,
    .free_snapshot = snapshot_free,
};

static void
input_changed(VlxSoftwareClassifier *self)
{
  vlx_producer_schedule(self);
  if (!is_ready(self) && self->memo != NULL)
    vlx_buffer_clear(vlx_producer_get_model(self));
}

static gboolean
hold_input(VlxSoftwareClassifier *self, guint id, gpointer input)
{
  return vlx_hold_model(self, &self->inputs[id], input, G_CALLBACK(input_changed));
}

static gpointer
get_model(VlxSoftwareClassifier *self, guint id)
{
  if (id == PROP_TRANSFER_FUNCTION && self->inputs[id] == NULL) {
    g_autoptr(VlxTransferFunction) own = vlx_transfer_function_new();
    hold_input(self, id, own);
  }
  return id == PROP_BUFFER ? vlx_producer_get_model(self) : self->inputs[id];
}

static void
set_ambient(GObject *object, const char *text)
{
  VlxColor color;

  /* Glade sets it as it is typed, so half a colour is no fault. */
  if (text != NULL && vlx_color_parse(text, &color, NULL))
    g_object_set(object, "ambient-color", &color, NULL);
}

static void
vlx_software_classifier_set_property(GObject *object, guint id, const GValue *value,
                                     GParamSpec *pspec)
{
  VlxSoftwareClassifier *self = VLX_SOFTWARE_CLASSIFIER(object);

  if (pspec->flags & VLX_PARAM_ALIAS) {
    vlx_alias_set(object, value, pspec);
  } else if (id > VLX_MAX_OWN_PROPERTY) {
    if (vlx_fields_store(object, id, value, pspec))
      vlx_producer_schedule(self);
  } else if (id == PROP_AMBIENT_COLOR_STRING) {
    set_ambient(object, g_value_get_string(value));
  } else if (id == PROP_BUFFER) {
    if (g_value_get_object(value) != vlx_producer_get_model(self))
      g_clear_pointer(&self->memo, vlx_classify_memo_unref);
    vlx_producer_set_model(self, g_value_get_object(value));
  } else if (hold_input(self, id, g_value_get_object(value))) {
    g_object_notify_by_pspec(object, pspec);
    input_changed(self);
  }
}

static void
vlx_software_classifier_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  VlxSoftwareClassifier *self = VLX_SOFTWARE_CLASSIFIER(object);
  const VlxColor *c = &self->settings.ambient;

  if (pspec->flags & VLX_PARAM_ALIAS)
    vlx_alias_get(object, value, pspec);
  else if (id > VLX_MAX_OWN_PROPERTY)
    vlx_fields_get(object, id, value, pspec);
  else if (id == PROP_AMBIENT_COLOR_STRING)
    g_value_take_string(value, g_strdup_printf("rgb(%ld,%ld,%ld)", lround(255 * c->red),
                                               lround(255 * c->green), lround(255 * c->blue)));
  else
    g_value_set_object(value, get_model(self, id));
}

static void
ambient_changed(GObject *object)
{
  g_object_notify(object, "ambient-color-string");
}

static void
vlx_software_classifier_dispose(GObject *object)
{
  VlxSoftwareClassifier *self = VLX_SOFTWARE_CLASSIFIER(object);

  for (guint id = PROP_INPUT; id <= PROP_TRANSFER_FUNCTION; id++)
    hold_input(self, id, NULL);
  g_clear_pointer(&self->memo, vlx_classify_memo_unref);
  G_OBJECT_CLASS(vlx_software_classifier_parent_class)->dispose(object);
}

static void
install_object(GObjectClass *klass, guint id, const char *name, const char *nick, const char *blurb,
               GType type)
{
  g_object_class_install_property(klass, id,
                                  g_param_spec_object(name, nick, blurb, type, VLX_PROPERTY_FLAGS));
}

#define FIELD(name) G_STRUCT_OFFSET(VlxSoftwareClassifier, settings.name)

static void
install_settings(GObjectClass *klass)
{
  /**
   * VlxSoftwareClassifier:light-x:
   *
   * The direction to the light in the world, toward the patient's right. Its length does not
   * matter.
   */
  vlx_install_double(klass, FIELD(light.x), "light-x", "Light x", "Toward the patient's right",
                     -1e9, 1e9, 0);
  /**
   * VlxSoftwareClassifier:light-y:
   *
   * The direction to the light, toward the patient's front, where it is at first.
   */
  vlx_install_double(klass, FIELD(light.y), "light-y", "Light y", "Toward the patient's front",
                     -1e9, 1e9, 1);
  /**
   * VlxSoftwareClassifier:light-z:
   *
   * The direction to the light, toward the patient's head.
   */
  vlx_install_double(klass, FIELD(light.z), "light-z", "Light z", "Toward the patient's head", -1e9,
                     1e9, 0);
  /**
   * VlxSoftwareClassifier:ambient-color:
   *
   * The light that reaches everything.
   */
  vlx_install_color(klass, FIELD(ambient), "ambient-color", "Ambient colour",
                    "The light that reaches everything", (VlxColor){0.2, 0.2, 0.2, 1});
  /**
   * VlxSoftwareClassifier:ambient-color-string:
   *
   * [property@SoftwareClassifier:ambient-color] as text for [func@Color.parse], which a .ui file
   * can hold.
   */
  g_object_class_install_property(
      klass, PROP_AMBIENT_COLOR_STRING,
      g_param_spec_string("ambient-color-string", "Ambient colour string",
                          "The light that reaches everything, as a CSS colour", "rgb(51,51,51)",
                          VLX_PROPERTY_FLAGS));
  /**
   * VlxSoftwareClassifier:shading:
   *
   * Whether the voxels are lit.
   */
  vlx_install_boolean(klass, FIELD(shading), "shading", "Shading", "Whether the voxels are lit",
                      TRUE);
  /**
   * VlxSoftwareClassifier:gradient-method:
   *
   * How normals are estimated.
   */
  vlx_install_enum(klass, FIELD(gradient_method), "gradient-method", "Gradient method",
                   "How normals are estimated", VLX_TYPE_GRADIENT_METHOD,
                   VLX_GRADIENT_METHOD_ZUCKER_HUMMEL);
  /**
   * VlxSoftwareClassifier:element-type:
   *
   * The type of the result: uint8, or uint16 to keep opacities below 1/255.
   */
  vlx_install_enum(klass, FIELD(element_type), "element-type", "Element type",
                   "uint8, or uint16 to keep faint opacities", VLX_TYPE_ELEMENT_TYPE,
                   VLX_ELEMENT_TYPE_UINT8);
}

static void
vlx_software_classifier_class_init(VlxSoftwareClassifierClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS(klass);

  object_class->set_property = vlx_software_classifier_set_property;
  object_class->get_property = vlx_software_classifier_get_property;
  object_class->dispose = vlx_software_classifier_dispose;
  VLX_PRODUCER_CLASS(klass)->kind = &job_funcs;

  /**
   * VlxSoftwareClassifier:input:
   *
   * The scalar volume that is classified.
   */
  install_object(object_class, PROP_INPUT, "input", "Input", "The scalar volume that is classified",
                 VLX_TYPE_BUFFER);
  /**
   * VlxSoftwareClassifier:labels:
   *
   * The label volume, which is placed by its own matrix.
   */
  install_object(object_class, PROP_LABELS, "labels", "Labels", "The label volume",
                 VLX_TYPE_BUFFER);
  /**
   * VlxSoftwareClassifier:transfer-function:
   *
   * The colours and opacities. While it is empty, they are chosen from the data.
   */
  install_object(object_class, PROP_TRANSFER_FUNCTION, "transfer-function", "Transfer function",
                 "The colours and opacities", VLX_TYPE_TRANSFER_FUNCTION);
  /**
   * VlxSoftwareClassifier:buffer:
   *
   * The buffer that is filled with the RGBA volume.
   */
  install_object(object_class, PROP_BUFFER, "buffer", "Buffer", "Is filled with the RGBA volume",
                 VLX_TYPE_BUFFER);
  /**
   * VlxSoftwareClassifier:primary:
   *
   * Another name for [property@SoftwareClassifier:input].
   */
  vlx_install_alias(object_class, PROP_PRIMARY, "primary", "Primary", "input");
  /**
   * VlxSoftwareClassifier:secondary:
   *
   * Another name for [property@SoftwareClassifier:labels].
   */
  vlx_install_alias(object_class, PROP_SECONDARY, "secondary", "Secondary", "labels");
  install_settings(object_class);
}

static void
vlx_software_classifier_init(VlxSoftwareClassifier *self)
{
  vlx_fields_init(G_OBJECT(self));
  g_signal_connect(self, "notify::ambient-color", G_CALLBACK(ambient_changed), NULL);
}

/**
 * vlx_software_classifier_new:
 *
 * Makes a classifier with no volumes.
 *
 * Returns: (transfer full): the classifier
 */
VlxSoftwareClassifier *
vlx_software_classifier_new(void)
{
  return g_object_new(VLX_TYPE_SOFTWARE_CLASSIFIER, NULL);
}

/**
 * vlx_software_classifier_get_input:
 * @self: a classifier
 *
 * Gets [property@SoftwareClassifier:input].
 *
 * Returns: (transfer none) (nullable): the scalar volume
 */
VlxBuffer *
vlx_software_classifier_get_input(VlxSoftwareClassifier *self)
{
  g_return_val_if_fail(VLX_IS_SOFTWARE_CLASSIFIER(self), NULL);
  return get_model(self, PROP_INPUT);
}

/**
 * vlx_software_classifier_set_input:
 * @self: a classifier
 * @input: (nullable): the scalar volume, or %NULL for none
 *
 * Sets [property@SoftwareClassifier:input].
 */
void
vlx_software_classifier_set_input(VlxSoftwareClassifier *self, VlxBuffer *input)
{
  g_return_if_fail(VLX_IS_SOFTWARE_CLASSIFIER(self));
  g_return_if_fail(input == NULL || VLX_IS_BUFFER(input));
  g_object_set(self, "input", input, NULL);
}

/**
 * vlx_software_classifier_get_labels:
 * @self: a classifier
 *
 * Gets [property@SoftwareClassifier:labels].
 *
 * Returns: (transfer none) (nullable): the label volume
 */
VlxBuffer *
vlx_software_classifier_get_labels(VlxSoftwareClassifier *self)
{
  g_return_val_if_fail(VLX_IS_SOFTWARE_CLASSIFIER(self), NULL);
  return get_model(self, PROP_LABELS);
}

/**
 * vlx_software_classifier_set_labels:
 * @self: a classifier
 * @labels: (nullable): the label volume, or %NULL for none
 *
 * Sets [property@SoftwareClassifier:labels].
 */
void
vlx_software_classifier_set_labels(VlxSoftwareClassifier *self, VlxBuffer *labels)
{
  g_return_if_fail(VLX_IS_SOFTWARE_CLASSIFIER(self));
  g_return_if_fail(labels == NULL || VLX_IS_BUFFER(labels));
  g_object_set(self, "labels", labels, NULL);
}

/**
 * vlx_software_classifier_get_primary:
 * @self: a classifier
 *
 * Another name for [method@SoftwareClassifier.get_input].
 *
 * Returns: (transfer none) (nullable): the scalar volume
 */
VlxBuffer *
vlx_software_classifier_get_primary(VlxSoftwareClassifier *self)
{
  return vlx_software_classifier_get_input(self);
}

/**
 * vlx_software_classifier_set_primary:
 * @self: a classifier
 * @primary: (nullable): the scalar volume, or %NULL for none
 *
 * Another name for [method@SoftwareClassifier.set_input].
 */
void
vlx_software_classifier_set_primary(VlxSoftwareClassifier *self, VlxBuffer *primary)
{
  vlx_software_classifier_set_input(self, primary);
}

/**
 * vlx_software_classifier_get_secondary:
 * @self: a classifier
 *
 * Another name for [method@SoftwareClassifier.get_labels].
 *
 * Returns: (transfer none) (nullable): the label volume
 */
VlxBuffer *
vlx_software_classifier_get_secondary(VlxSoftwareClassifier *self)
{
  return vlx_software_classifier_get_labels(self);
}

/**
 * vlx_software_classifier_set_secondary:
 * @self: a classifier
 * @secondary: (nullable): the label volume, or %NULL for none
 *
 * Another name for [method@SoftwareClassifier.set_labels].
 */
void
vlx_software_classifier_set_secondary(VlxSoftwareClassifier *self, VlxBuffer *secondary)
{
  vlx_software_classifier_set_labels(self, secondary);
}

/**
 * vlx_software_classifier_get_transfer_function:
 * @self: a classifier
 *
 * Gets [property@SoftwareClassifier:transfer-function].
 *
 * Returns: (transfer none): the function
 */
VlxTransferFunction *
vlx_software_classifier_get_transfer_function(VlxSoftwareClassifier *self)
{
  g_return_val_if_fail(VLX_IS_SOFTWARE_CLASSIFIER(self), NULL);
  return get_model(self, PROP_TRANSFER_FUNCTION);
}

/**
 * vlx_software_classifier_set_transfer_function:
 * @self: a classifier
 * @transfer_function: (nullable): the function, or %NULL for a new one
 *
 * Sets [property@SoftwareClassifier:transfer-function].
 */
void
vlx_software_classifier_set_transfer_function(VlxSoftwareClassifier *self,
                                              VlxTransferFunction *transfer_function)
{
  g_return_if_fail(VLX_IS_SOFTWARE_CLASSIFIER(self));
  g_object_set(self, "transfer-function", transfer_function, NULL);
}

/**
 * vlx_software_classifier_get_buffer:
 * @self: a classifier
 *
 * Gets [property@SoftwareClassifier:buffer].
 *
 * Returns: (transfer none): the buffer that is filled
 */
VlxBuffer *
vlx_software_classifier_get_buffer(VlxSoftwareClassifier *self)
{
  g_return_val_if_fail(VLX_IS_SOFTWARE_CLASSIFIER(self), NULL);
  return get_model(self, PROP_BUFFER);
}

/**
 * vlx_software_classifier_set_buffer:
 * @self: a classifier
 * @buffer: (nullable): the buffer that is filled, or %NULL for a new one
 *
 * Sets [property@SoftwareClassifier:buffer].
 */
void
vlx_software_classifier_set_buffer(VlxSoftwareClassifier *self, VlxBuffer *buffer)
{
  g_return_if_fail(VLX_IS_SOFTWARE_CLASSIFIER(self));
  g_object_set(self, "buffer", buffer, NULL);
}

/**
 * vlx_software_classifier_set_light_direction:
 * @self: a classifier
 * @x: toward the patient's right
 * @y: toward the patient's front
 * @z: toward the patient's head
 *
 * Sets the direction to the light in the world. 0, 0, 0 stands for the front.
 */
void
vlx_software_classifier_set_light_direction(VlxSoftwareClassifier *self, double x, double y,
                                            double z)
{
  g_return_if_fail(VLX_IS_SOFTWARE_CLASSIFIER(self));

  /* Only the direction counts, so one that is too long for the properties is shortened. */
  double longest = fmax(fabs(x), fmax(fabs(y), fabs(z))), over = longest > 1e9 ? longest : 1;
  g_object_set(self, "light-x", x / over, "light-y", y / over, "light-z", z / over, NULL);
}

/**
 * vlx_software_classifier_classify:
 * @self: a classifier
 * @cancellable: (nullable): to stop the work
 * @error: a place for the error
 *
 * Fills the buffer now. It needs no main loop.
 *
 * Returns: %FALSE, with the buffer as it was, on failure
 */
gboolean
vlx_software_classifier_classify(VlxSoftwareClassifier *self, GCancellable *cancellable,
                                 GError **error)
{
  g_return_val_if_fail(VLX_IS_SOFTWARE_CLASSIFIER(self), FALSE);
  return vlx_job_run(vlx_producer_job(self), cancellable, error);
}

/**
 * vlx_software_classifier_classify_async:
 * @self: a classifier
 * @cancellable: (nullable): to stop the work
 * @callback: (scope async): called when it is done
 * @user_data: for @callback
 *
 * Does the work of [method@SoftwareClassifier.classify] on other threads.
 */
void
vlx_software_classifier_classify_async(VlxSoftwareClassifier *self, GCancellable *cancellable,
                                       GAsyncReadyCallback callback, gpointer user_data)
{
  g_return_if_fail(VLX_IS_SOFTWARE_CLASSIFIER(self));
  vlx_job_run_async(vlx_producer_job(self), cancellable, callback, user_data);
}

/**
 * vlx_software_classifier_classify_finish:
 * @self: a classifier
 * @result: what the callback was given
 * @error: a place for the error
 *
 * Ends [method@SoftwareClassifier.classify_async].
 *
 * Returns: whether the buffer was filled
 */
gboolean
vlx_software_classifier_classify_finish(VlxSoftwareClassifier *self, GAsyncResult *result,
                                        GError **error)
{
  g_return_val_if_fail(VLX_IS_SOFTWARE_CLASSIFIER(self), FALSE);
  return vlx_job_run_finish(vlx_producer_job(self), result, error);
}
