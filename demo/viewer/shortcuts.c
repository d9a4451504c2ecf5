#include "shortcuts.h"

#include <glib/gi18n-lib.h>

/* One with no keys is the heading of those that follow. One with no action is a widget's own. */
static const struct {
  const char *title, *keys, *action;
} shortcuts[] = {
    {N_("Files")},
    {N_("Open a volume or a scene"), "<Control>o", "win.open"},
    {N_("Save the scene"), "<Control>s", "win.save-scene"},
    {N_("Save the scene as"), "<Control><Shift>s", "win.save-scene-as"},
    {N_("Add a volume"), "<Control><Shift>a", "win.add-volume"},
    {N_("Open labels"), "<Control>l", "win.open-labels"},
    {N_("Load a look"), "<Control><Shift>o", "win.load-look"},
    {N_("Save the look"), "<Control><Alt>s", "win.save-look"},
    {N_("Save a picture"), "<Control>p", "win.save-picture"},
    {N_("Copy the picture"), "<Control><Shift>c", "win.copy-picture"},
    {N_("Cancel or dismiss"), "Escape"},
    {N_("Quit"), "<Control>q", "win.close"},

    {N_("Views")},
    {N_("Go to the picture"), "F6", "win.focus-picture"},
    {N_("Enlarge the view, or show all"), "F8", "win.fill"},
    {N_("Turn the 3D view"), "Left Right Up Down"},
    {N_("Step through slices"), "Up Down"},
    {N_("Pan"), "<Shift>Left <Shift>Right"},
    {N_("Zoom in or out"), "plus minus"},
    {N_("Pick what is at the cross"), "Return"},
    {N_("Reset the view"), "Home"},
    {N_("Save this view"), "<Control>d", "win.save-view"},
    {N_("Real light"), "F7", "win.real-light"},
    {N_("Play or pause"), "F5", "win.play"},

    {N_("Window")},
    {N_("Look"), "<Alt>1", "win.page::look"},
    {N_("Labels"), "<Alt>2", "win.page::labels"},
    {N_("Shapes"), "<Alt>3", "win.page::shapes"},
    {N_("Settings"), "<Alt>4", "win.page::settings"},
    {N_("Measure"), "<Alt>5", "win.page::measure"},
    {N_("Find a label"), "<Control>f", "win.find"},
    {N_("Show the side panel"), "F9", "win.sidebar"},
    {N_("Menu"), "F10", "win.menu"},
    {N_("Keyboard shortcuts"), "<Control>question", "win.shortcuts"},

    {N_("Transfer function")},
    {N_("Select a point"), "Page_Up Page_Down"},
    {N_("Move the point"), "Left Right Up Down"},
    {N_("Add a point"), "Insert"},
    {N_("Remove the point"), "Delete"},

    {N_("Measuring")},
    {N_("End a curve"), "Return"},
    {N_("Put the tool away"), "Escape"},
    {N_("Delete the measurement"), "Delete"},

    {N_("Editing")},
    {N_("Undo"), "<Control>z", "win.undo"},
    {N_("Redo"), "<Control><Shift>z", "win.redo"},
};

#define LINES_IN_A_COLUMN 12

void
viewer_shortcuts_install(GtkApplication *application)
{
  for (gsize i = 0; i < G_N_ELEMENTS(shortcuts); i++)
    if (shortcuts[i].action != NULL)
      gtk_application_set_accels_for_action(application, shortcuts[i].action,
                                            (const char *[]){shortcuts[i].keys, NULL});
}

/* Lists the group whose heading is at *@index, and leaves that at the next heading. */
static GtkWidget *
make_group(gsize *index)
{
  GtkWidget *group =
      g_object_new(GTK_TYPE_SHORTCUTS_GROUP, "title", _(shortcuts[*index].title), NULL);

  while (++*index < G_N_ELEMENTS(shortcuts) && shortcuts[*index].keys != NULL)
    gtk_container_add(GTK_CONTAINER(group),
                      g_object_new(GTK_TYPE_SHORTCUTS_SHORTCUT, "title", _(shortcuts[*index].title),
                                   "accelerator", shortcuts[*index].keys, "visible", TRUE, NULL));
  gtk_widget_show(group);
  return group;
}

void
viewer_shortcuts_show(GtkWindow *parent)
{
  GtkWidget *window = g_object_new(GTK_TYPE_SHORTCUTS_WINDOW, "transient-for", parent, "modal",
                                   TRUE, "destroy-with-parent", TRUE, "window-position",
                                   GTK_WIN_POS_CENTER_ON_PARENT, NULL);
  GtkWidget *section = g_object_new(GTK_TYPE_SHORTCUTS_SECTION, "max-height", LINES_IN_A_COLUMN,
                                    "visible", TRUE, NULL);

  for (gsize i = 0; i < G_N_ELEMENTS(shortcuts);)
    gtk_container_add(GTK_CONTAINER(section), make_group(&i));
  gtk_container_add(GTK_CONTAINER(window), section);
  gtk_widget_show(window);
}
