/* Runs a .ui file made in Glade: builder FILE.ui */
#include <volumex-gtk.h>

int
main(int argc, char **argv)
{
  gtk_init(&argc, &argv);
  if (argc != 2) {
    g_printerr("Usage: %s FILE.ui\n", argv[0]);
    return 1;
  }
  vlx_gtk_init(); /* so that GtkBuilder knows the types */

  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_file(argv[1]);
  GtkWidget *window = GTK_WIDGET(gtk_builder_get_object(builder, "window"));
  g_signal_connect(window, "destroy", gtk_main_quit, NULL);
  gtk_widget_show(window);
  gtk_main();
  return 0;
}
