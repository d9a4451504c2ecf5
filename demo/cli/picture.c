/* The picture that a command saves, and the figure over it. */
#include "cli.h"

#include <math.h>

void
cli_add_figure_options(VlxFigure *figure, GOptionContext *context, char **argv)
{
  cli_add_property_options(context, figure, "figure", _("Figure:"),
                           (const char *[]){"show-color-bar", "show-scale-bar", "show-orientation",
                                            "title", "text-scale", "font", "ink-color", NULL});
  cli_complete_switches(argv, figure);
}

void
cli_picture_add_options(CliPicture *self, VlxFigure *figure, GOptionContext *context, char **argv)
{
  const GOptionEntry entries[] = {
      {"output", 'o', 0, G_OPTION_ARG_FILENAME, &self->output,
       _("The picture to save: .png, .tif, .jpg or .bmp; or a movie"), _("OUT")},
      {"size", 0, 0, G_OPTION_ARG_FILENAME, &self->size, _("The size of the picture [512x512]"),
       "WxH"},
      {"dpi", 0, 0, G_OPTION_ARG_FILENAME, &self->resolution,
       _("The dots per inch that it is to be printed at [none; in a TIFF 300]"), "N"},
      {"text", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &self->texts,
       _("Write on the picture, X and Y pixels from its top left corner, or if negative its bottom "
         "right"),
       _("X,Y,TEXT")},
      {NULL},
  };

  cli_add_group(context, "picture", _("Picture:"), entries);
  cli_add_figure_options(figure, context, argv);
}

void
cli_picture_clear(CliPicture *self)
{
  g_free(self->output);
  g_free(self->size);
  g_free(self->resolution);
  g_strfreev(self->texts);
}

static gboolean
print_text(VlxFigure *figure, guint number, const char *option, GError **error)
{
  g_auto(GStrv) parts = g_strsplit(option, ",", 3);
  double x, y;

  if (g_strv_length(parts) < 3 || demo_parse_numbers(parts[0], " ", &x, 1) != 1 ||
      demo_parse_numbers(parts[1], " ", &y, 1) != 1)
    return demo_fail(error, _("--text cannot be “%s”; it takes X,Y,TEXT"), option);

  g_autofree char *text = g_utf8_make_valid(parts[2], -1);
  vlx_figure_print_text(figure, number, text, x, y, NULL);
  return TRUE;
}

gboolean
cli_picture_check_size(CliPicture *self, GError **error)
{
  double size[2] = {512, 512};
  guint count = self->size != NULL ? demo_parse_numbers(self->size, "xX,", size, 2) : 2;

  size[1] = count == 1 ? size[0] : size[1];
  if (count == 0 || MIN(size[0], size[1]) < 1 || MAX(size[0], size[1]) > 16384 ||
      size[0] != floor(size[0]) || size[1] != floor(size[1]))
    return demo_fail(error, _("--size cannot be “%s”; it takes WxH, from 1 to 16384 pixels a side"),
                     self->size);
  self->width = size[0];
  self->height = size[1];
  return TRUE;
}

gboolean
cli_picture_check(CliPicture *self, VlxFigure *figure, GError **error)
{
  if (!cli_picture_check_size(self, error))
    return FALSE;
  if (self->resolution != NULL && (demo_parse_numbers(self->resolution, " ", &self->dpi, 1) != 1 ||
                                   self->dpi < 1 || self->dpi > G_MAXUINT16))
    return demo_fail(error, _("--dpi cannot be “%s”; it takes 1 to 65535 dots per inch"),
                     self->resolution);
  if (self->output == NULL)
    return demo_fail(error, _("Name the picture to save, with -o OUT.png"));
  if (!cli_ends_in(self->output, "png|tiff?|jpe?g|bmp") && !cli_is_movie_name(self->output))
    return demo_fail(error,
                     _("%s: The name of the picture must end in .png, .tif, .jpg or .bmp, and that "
                       "of a movie in .gif, .mp4 or .webm"),
                     self->output);
  return cli_picture_add_texts(self, figure, error);
}

gboolean
cli_picture_add_texts(const CliPicture *self, VlxFigure *figure, GError **error)
{
  for (guint i = 0; self->texts != NULL && self->texts[i] != NULL; i++)
    if (!print_text(figure, i, self->texts[i], error))
      return FALSE;
  return TRUE;
}

gboolean
cli_picture_save(const CliPicture *self, VlxBuffer *pixels, const char *path, GError **error)
{
  g_object_set(pixels, "dpi", self->dpi, NULL);
  return cli_check_output(path, error) && vlx_buffer_save(pixels, path, NULL, error);
}
