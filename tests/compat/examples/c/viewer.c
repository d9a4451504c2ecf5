/* Shows a scan beside an editor of its colours: viewer FILE */
#include <volumex-gtk.h>

int
main(int argc, char **argv)
{
  gtk_init(&argc, &argv);
  if (argc != 2) {
    g_printerr("Usage: %s FILE\n", argv[0]);
    return 1;
  }

  /* The components are joined by the two models that they share. */
  g_autoptr(VlxBuffer) volume = vlx_buffer_new();
  g_autoptr(VlxTransferFunction) look = vlx_transfer_function_new();
  g_autoptr(VlxVolumeReader) reader =
      g_object_new(VLX_TYPE_VOLUME_READER, "path", argv[1], "buffer", volume, NULL);
  GtkWidget *view =
      g_object_new(VLX_TYPE_VOLUME_VIEW, "primary", volume, "transfer-function", look, NULL);
  GtkWidget *graph =
      g_object_new(VLX_TYPE_TF_GRAPH, "volume", volume, "transfer-function", look, NULL);
  g_signal_connect_object(reader, "error", G_CALLBACK(vlx_volume_view_report_error), view,
                          G_CONNECT_SWAPPED);

  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
  gtk_box_pack_start(GTK_BOX(box), view, TRUE, TRUE, 0);
  gtk_box_pack_start(GTK_BOX(box), graph, FALSE, FALSE, 0);
  GtkWidget *window = gtk_window_new(GTK_WINDOW_TOPLEVEL);
  gtk_window_set_default_size(GTK_WINDOW(window), 640, 800);
  gtk_container_add(GTK_CONTAINER(window), box);
  g_signal_connect(window, "destroy", gtk_main_quit, NULL);
  gtk_widget_show_all(window);
  gtk_main();
  return 0;
}
