/**
 * VlxFigure:
 *
 * The annotations that are drawn over a picture: colour bars, a scale bar, the patient's
 * orientation, a title and other text. All of them are off at first.
 *
 * Every renderer has a figure, and draws it into its pictures with no need of a display. Several
 * renderers may share one.
 *
 * ```c
 * g_object_set(vlx_renderer_get_figure(renderer), "show-scale-bar", TRUE, "title", "Day 14", NULL);
 * ```
 */
#include "figure/vlx-figure-private.h"

#include "model/vlx-property-private.h"

#define FIELD(name) G_STRUCT_OFFSET(VlxFigure, data.name)
#define MOST_CHARACTERS 32768 /* Pango's lengths overflow not far beyond */

struct _VlxFigure {
  GObject parent_instance;
  VlxFigureData data;
};

enum {
  PROP_TITLE = 1,
  PROP_FONT,
  N_PROPS
};

static guint changed_signal;

G_DEFINE_FINAL_TYPE(VlxFigure, vlx_figure, G_TYPE_OBJECT)

/* A GRefString of valid UTF-8, or NULL if @text is NULL or empty. */
static char *
keep_text(const char *text)
{
  if (text == NULL || *text == '\0')
    return NULL;

  g_autofree char *valid = g_utf8_make_valid(text, -1);
  if (g_utf8_strlen(valid, -1) > MOST_CHARACTERS)
    *g_utf8_offset_to_pointer(valid, MOST_CHARACTERS) = '\0';
  return g_ref_string_new(valid);
}

static void
text_clear(gpointer text)
{
  g_ref_string_release(((VlxFigureText *)text)->text);
}

static GArray *
texts_new(void)
{
  GArray *texts = g_array_new(FALSE, FALSE, sizeof(VlxFigureText));

  g_array_set_clear_func(texts, text_clear);
  return texts;
}

static char **
string_field(GObject *object, guint id)
{
  VlxFigureData *data = &VLX_FIGURE(object)->data;
  return id == PROP_TITLE ? &data->title : &data->font;
}

static void
vlx_figure_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  if (id < N_PROPS)
    g_value_set_string(value, *string_field(object, id));
  else
    vlx_fields_get(object, id, value, pspec);
}

static void
set_string(GObject *object, char **field, const char *text, GParamSpec *pspec)
{
  char *next = keep_text(text);
  gboolean is_new = g_strcmp0(*field, next) != 0;

  g_clear_pointer(field, g_ref_string_release);
  *field = next;
  if (!is_new)
    return;
  g_object_notify_by_pspec(object, pspec);
  g_signal_emit(object, changed_signal, 0);
}

static void
vlx_figure_set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  if (id < N_PROPS)
    set_string(object, string_field(object, id), g_value_get_string(value), pspec);
  else
    vlx_fields_set(object, id, value, pspec);
}

static void
vlx_figure_finalize(GObject *object)
{
  vlx_figure_data_clear(&VLX_FIGURE(object)->data);
  G_OBJECT_CLASS(vlx_figure_parent_class)->finalize(object);
}

static void
install_contents(GObjectClass *klass)
{
  /**
   * VlxFigure:show-color-bar:
   *
   * Whether to show which value each colour stands for. Each visible scalar volume gets a bar with
   * its name: of its colour map on a slice, and of its transfer function in 3D.
   */
  vlx_install_boolean(klass, FIELD(show_color_bar), "show-color-bar", "Show colour bar",
                      "Whether to show which value each colour stands for", FALSE);
  /**
   * VlxFigure:show-scale-bar:
   *
   * Whether to show a bar of a round length. In perspective it holds at the depth of the camera's
   * target, and its length is marked as approximate.
   */
  vlx_install_boolean(klass, FIELD(show_scale_bar), "show-scale-bar", "Show scale bar",
                      "Whether to show a bar of a round length", FALSE);
  /**
   * VlxFigure:show-orientation:
   *
   * Whether to show which way the patient's R/L, A/P and S/I lie: by a marker in 3D, and by letters
   * at a slice's edges. Only data that is [property@Buffer:oriented] gets them.
   */
  vlx_install_boolean(klass, FIELD(show_orientation), "show-orientation", "Show orientation",
                      "Whether to mark R/L, A/P and S/I on oriented data", FALSE);
  /**
   * VlxFigure:title:
   *
   * Plain text for the top of the picture, or %NULL.
   */
  g_object_class_install_property(klass, PROP_TITLE,
                                  g_param_spec_string("title", "Title",
                                                      "Plain text for the top of the picture", NULL,
                                                      VLX_PROPERTY_FLAGS));
}

static void
install_style(GObjectClass *klass)
{
  /**
   * VlxFigure:text-scale:
   *
   * A factor on the size of text, bars and the orientation marker.
   */
  vlx_install_double(klass, FIELD(text_scale), "text-scale", "Text scale",
                     "A factor on the size of text, bars and the orientation marker", 0.25, 16, 1);
  /**
   * VlxFigure:font:
   *
   * The font as Pango describes it, such as "Liberation Sans 11"; %NULL for Sans at 13 pixels.
   */
  g_object_class_install_property(
      klass, PROP_FONT,
      g_param_spec_string("font", "Font", "The font, such as Sans 11", NULL, VLX_PROPERTY_FLAGS));
  /**
   * VlxFigure:ink-color:
   *
   * The colour of text and rules on a transparent background. On any other they are black or white,
   * whichever stands out.
   */
  vlx_install_color(klass, FIELD(ink_color), "ink-color", "Ink colour",
                    "The colour of text and rules on a transparent background",
                    (VlxColor){0, 0, 0, 1});
  /**
   * VlxFigure:right-to-left:
   *
   * Whether the bars and the orientation marker change sides, to suit such a language.
   */
  vlx_install_boolean(klass, FIELD(right_to_left), "right-to-left", "Right to left",
                      "Whether the bars and the orientation marker change sides", FALSE);
}

static void
vlx_figure_class_init(VlxFigureClass *figure_class)
{
  GObjectClass *klass = G_OBJECT_CLASS(figure_class);

  klass->get_property = vlx_figure_get_property;
  klass->set_property = vlx_figure_set_property;
  klass->finalize = vlx_figure_finalize;
  install_contents(klass);
  install_style(klass);

  /**
   * VlxFigure::changed:
   * @self: the figure
   *
   * Emitted after a property or a text has changed.
   */
  changed_signal = vlx_install_changed(klass);
}

static void
vlx_figure_init(VlxFigure *self)
{
  vlx_fields_init(G_OBJECT(self));
  self->data.texts = texts_new();
}

void
vlx_figure_snapshot(VlxFigure *self, VlxFigureData *out)
{
  *out = self->data;
  if (out->title != NULL)
    out->title = g_ref_string_acquire(out->title);
  if (out->font != NULL)
    out->font = g_ref_string_acquire(out->font);
  out->texts = g_array_ref(out->texts);
}

void
vlx_figure_data_clear(VlxFigureData *self)
{
  g_clear_pointer(&self->title, g_ref_string_release);
  g_clear_pointer(&self->font, g_ref_string_release);
  g_clear_pointer(&self->texts, g_array_unref);
}

/**
 * vlx_figure_new:
 *
 * Makes a figure that shows nothing yet.
 *
 * Returns: (transfer full): the figure
 */
VlxFigure *
vlx_figure_new(void)
{
  return g_object_new(VLX_TYPE_FIGURE, NULL);
}

/**
 * vlx_figure_print_text:
 * @self: a figure
 * @number: which text to set; higher ones are drawn on top
 * @text: (nullable): plain text, never read as markup; %NULL or "" removes it
 * @x: the pixels from the picture's left edge to the text or, if negative, from its right edge
 * @y: the pixels from its top edge or, if negative, from its bottom edge
 * @color: (nullable): the colour, or %NULL for one that stands out from the background
 *
 * Puts text anywhere on the picture.
 */
void
vlx_figure_print_text(VlxFigure *self, guint number, const char *text, double x, double y,
                      const VlxColor *color)
{
  g_return_if_fail(VLX_IS_FIGURE(self));

  g_autoptr(GArray) old = self->data.texts;
  VlxFigureText given = {
      number, x, y, color != NULL, color != NULL ? *color : (VlxColor){0}, keep_text(text)};
  guint place = 0;

  self->data.texts = texts_new();
  for (guint i = 0; i < old->len; i++) {
    VlxFigureText kept = g_array_index(old, VlxFigureText, i);
    if (kept.number == number)
      continue;
    kept.text = g_ref_string_acquire(kept.text);
    g_array_append_val(self->data.texts, kept);
    place += kept.number < number;
  }
  if (given.text != NULL)
    g_array_insert_val(self->data.texts, place, given);
  g_signal_emit(self, changed_signal, 0);
}
