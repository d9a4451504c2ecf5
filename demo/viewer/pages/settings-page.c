#include "pages/settings-page.h"

#include "controls/controls.h"
#include "controls/focus.h"
#include "controls/resources.h"
#include "pages/automatic-numbers.h"

#include <glib/gi18n-lib.h>

#define STARTS_KEY "viewer-starts"

/* A setting, and the value that it started with. */
typedef struct {
  GObject *object; /* the scene, its camera or a view, which outlive the page */
  const char *name;
  GValue value;
} Start;

static void
show_backend(VlxVolumeView *view, GParamSpec *pspec, GtkLabel *label)
{
  VlxBackend backend;

  g_object_get(view, "active-backend", &backend, NULL);
  gtk_label_set_text(label, backend == VLX_BACKEND_GL    ? C_("backend", "OpenGL")
                            : backend == VLX_BACKEND_CPU ? C_("backend", "CPU")
                                                         : "");
}

static void
show_if_it_says_something(GtkWidget *label)
{
  viewer_controls_set_visible(label, *gtk_label_get_text(GTK_LABEL(label)) != '\0');
}

/* GTK 3 lays an expander's title out from the right only after a change of direction, and lets Tab
 * into the contents of a closed one. */
static void
mend_expanders(GtkWidget *widget, gpointer unused)
{
  if (GTK_IS_EXPANDER(widget)) {
    gtk_widget_set_direction(widget, GTK_TEXT_DIR_LTR);
    gtk_widget_set_direction(widget, GTK_TEXT_DIR_NONE);
    g_object_bind_property(widget, "expanded", gtk_bin_get_child(GTK_BIN(widget)), "visible",
                           G_BINDING_SYNC_CREATE);
  } else if (GTK_IS_CONTAINER(widget)) {
    gtk_container_foreach(GTK_CONTAINER(widget), mend_expanders, NULL);
  }
}

static void
start_clear(gpointer start)
{
  g_value_unset(&((Start *)start)->value);
}

/* Setting `pixel-samples` turns `pixel-samples-set` on, so such a flag is put back after it. */
static void
note_start(GArray *starts, GObject *object, const char *name)
{
  g_autofree char *flag_name = g_strconcat(name, "-set", NULL);
  const GParamSpec *flag = g_object_class_find_property(G_OBJECT_GET_CLASS(object), flag_name);
  Start noted[] = {{object, name}, {object, flag != NULL ? flag->name : NULL}};

  for (gsize i = 0; i < G_N_ELEMENTS(noted) && noted[i].name != NULL; i++) {
    g_object_get_property(object, noted[i].name, &noted[i].value);
    g_array_append_val(starts, noted[i]);
  }
}

/* The scene's history knows the scene's settings by itself. The zoom is only how it is looked at.
 */
static void
note_settings(GtkWidget *page, VlxScene *scene)
{
  g_autoptr(GPtrArray) bindings = viewer_controls_list_bindings(page);
  GArray *starts = g_array_new(FALSE, FALSE, sizeof(Start));

  g_array_set_clear_func(starts, start_clear);
  for (guint i = 0; i < bindings->len; i++) {
    g_autoptr(GObject) object = g_binding_dup_source(bindings->pdata[i]);
    const char *name = g_binding_get_source_property(bindings->pdata[i]);
    if (g_str_equal(name, "zoom"))
      continue;
    note_start(starts, object, name);
    if (object != G_OBJECT(scene))
      vlx_history_watch(vlx_scene_get_history(scene), object, name);
  }
  g_object_set_data_full(G_OBJECT(page), STARTS_KEY, starts, (GDestroyNotify)g_array_unref);
}

void
viewer_settings_page_reset(GtkWidget *page)
{
  const GArray *starts = g_object_get_data(G_OBJECT(page), STARTS_KEY);

  for (guint i = 0; i < starts->len; i++) {
    const Start *start = &g_array_index(starts, Start, i);
    g_object_set_property(start->object, start->name, &start->value);
  }
}

GtkWidget *
viewer_settings_page_new(VlxVolumeView *view, VlxSliceView *slice)
{
  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(VIEWER_UI("settings.ui"));
  GtkWidget *page = GTK_WIDGET(gtk_builder_get_object(builder, "page"));
  GtkWidget *settings = GTK_WIDGET(gtk_builder_get_object(builder, "settings"));
  GtkWidget *reason = GTK_WIDGET(gtk_builder_get_object(builder, "fallback_reason"));
  VlxScene *scene = vlx_volume_view_get_scene(view);
  gpointer owners[] = {scene, vlx_scene_get_camera(scene), view};

  gtk_box_pack_start(GTK_BOX(page), settings, TRUE, TRUE, 0);
  mend_expanders(page, NULL);
  viewer_controls_prepare(page);
  viewer_controls_bind_several(page, owners, G_N_ELEMENTS(owners));
  viewer_controls_bind(GTK_WIDGET(gtk_builder_get_object(builder, "slice_fields")), slice);
  note_settings(page, scene);
  viewer_automatic_numbers_attach(page, scene);
  viewer_focus_keep_in_sight(settings);
  g_signal_connect_object(view, "notify::active-backend", G_CALLBACK(show_backend),
                          gtk_builder_get_object(builder, "active_backend"), 0);
  show_backend(view, NULL, GTK_LABEL(gtk_builder_get_object(builder, "active_backend")));
  g_signal_connect(reason, "notify::label", G_CALLBACK(show_if_it_says_something), NULL);
  show_if_it_says_something(reason);
  return g_object_ref(page);
}
