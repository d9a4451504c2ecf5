/* Label tables with a line for each label: Slicer's, FreeSurfer's, ITK-SNAP's, lists of names, and
 * any of them as a spreadsheet saves it. */
#include "io/tf/vlx-tf-labels-private.h"

#include "io/tf/vlx-tf-parsers-private.h"

#include <math.h>

#define DELIMITERS "\t;,| " /* the last stands for any run of white space */
#define MAX_LINES_AHEAD 20  /* of titles, before the table proper */

typedef enum {
  ID,
  NAME,
  RED,
  GREEN,
  BLUE,
  ALPHA, /* opacity in Slicer's files, and transparency in FreeSurfer's */
  OPACITY,
  TRANSPARENCY,
  COLOR,
  N_ROLES
} Role;

typedef enum {
  LAYOUT_UNKNOWN,
  LAYOUT_HEADED, /* a line names the columns */
  LAYOUT_COLORS, /* id name R G B A */
  LAYOUT_SNAP,   /* id R G B alpha visible visible-in-3D "name" */
  LAYOUT_NAMES,  /* id name */
} Layout;

typedef struct {
  VlxRun *run;
  GArray *labels; /* their colours are as written, and a missing alpha is NaN, until settle() */
  Layout layout;
  char delimiter;
  int columns[N_ROLES]; /* −1 for none */
  guint n_headings;     /* empty ones too */
  gboolean by_slicer;
} Table;

/* Takes one field from *@cursor. Within quotes, "" is a quote. */
static char *
take_field(const char **cursor, char delimiter)
{
  const char stops[] = {delimiter, delimiter == ' ' ? '\t' : '\0', '\0'};
  const char *p = *cursor + strspn(*cursor, delimiter == '\t' ? " " : " \t");
  GString *field = g_string_new(NULL);

  if (*p == '"') {
    for (p++; *p != '\0' && (*p != '"' || *++p == '"'); p++)
      g_string_append_c(field, *p);
  }
  g_string_append_len(field, p, (gssize)strcspn(p, stops));
  *cursor = p + strcspn(p, stops);
  return g_strstrip(g_string_free(field, FALSE));
}

/* Empty fields at the end are left out, as is a comment where spaces part them. */
static GPtrArray *
split(const char *line, char delimiter)
{
  GPtrArray *fields = g_ptr_array_new_with_free_func(g_free);

  do {
    if (delimiter == ' ' && fields->len > 1 && g_str_has_prefix(line + strspn(line, " \t"), "# "))
      break;
    g_ptr_array_add(fields, take_field(&line, delimiter));
  } while (*line++ != '\0');
  while (fields->len > 0 && *(char *)fields->pdata[fields->len - 1] == '\0')
    g_ptr_array_set_size(fields, (int)fields->len - 1);
  return fields;
}

static const char *
field(const GPtrArray *fields, int index)
{
  return index >= 0 && (guint)index < fields->len ? fields->pdata[index] : "";
}

static gboolean
are_numbers(const GPtrArray *fields, int first, int count)
{
  double number;

  for (int i = first; i < first + count; i++)
    if (!vlx_text_parse_double(field(fields, i), &number))
      return FALSE;
  return TRUE;
}

static Role
role_of(const char *heading)
{
  static const char *const headings[N_ROLES] = {
      " labelvalue id index idx value no labelid ",
      " name labelname label ",
      " colorr r red ",
      " colorg g green ",
      " colorb b blue ",
      " a alpha ",
      " colora opacity ",
      " t transparency ",
      " color colour ",
  };
  g_autoptr(GString) word = g_string_new(" ");
  Role role = 0;

  for (const char *p = heading; *p != '\0'; p++)
    if (g_ascii_isalnum(*p))
      g_string_append_c(word, g_ascii_tolower(*p));
  g_string_append_c(word, ' ');
  while (role < N_ROLES && strstr(headings[role], word->str) == NULL)
    role++;
  return role;
}

static gboolean
read_headings(Table *self, const GPtrArray *fields)
{
  g_autoptr(GString) unused = g_string_new(NULL);
  int *columns = self->columns;

  for (Role role = 0; role < N_ROLES; role++)
    columns[role] = -1;
  for (int i = 0; i < (int)fields->len; i++) {
    Role role = role_of(field(fields, i));
    if (role < N_ROLES && columns[role] < 0)
      columns[role] = i;
    else if (*field(fields, i) != '\0')
      g_string_append_printf(unused, "%s%s", unused->len > 0 ? ", " : "", field(fields, i));
  }

  int n_colors = (columns[RED] >= 0) + (columns[GREEN] >= 0) + (columns[BLUE] >= 0);
  if (columns[ID] < 0 || n_colors % 3 != 0 ||
      (n_colors == 0 && columns[NAME] < 0 && columns[COLOR] < 0))
    return FALSE;
  if (unused->len > 0)
    vlx_run_warn(self->run, _("These columns were not applied: %.300s"), unused->str);
  return TRUE;
}

/* Where the three colours start, after a name of one word or more; 0 if there are none. */
static int
find_colors(const GPtrArray *fields)
{
  for (int i = 2; i + 3 <= (int)fields->len; i++)
    if (are_numbers(fields, i, 3))
      return i;
  return 0;
}

static gboolean
is_snap(const GPtrArray *fields, const char *line)
{
  return are_numbers(fields, 1, 6) && (fields->len > 7 || g_str_has_suffix(line, "\""));
}

static guint
count_fields(const char *line, char delimiter)
{
  guint count = 0;

  do {
    g_free(take_field(&line, delimiter));
    count++;
  } while (*line++ != '\0');
  return count;
}

static void
find_layout(Table *self, const char *line)
{
  for (const char *d = DELIMITERS; *d != '\0' && self->layout == LAYOUT_UNKNOWN; d++) {
    g_autoptr(GPtrArray) fields = split(line, *d);
    g_autoptr(GPtrArray) words = split(line, *d == '\t' ? ' ' : *d);
    gint64 id;

    self->delimiter = *d;
    self->n_headings = count_fields(line, *d);
    if (fields->len < 2)
      continue;
    if (!vlx_text_parse_int(field(fields, 0), G_MININT64, G_MAXINT64, &id))
      self->layout = read_headings(self, fields) ? LAYOUT_HEADED : LAYOUT_UNKNOWN;
    else if (is_snap(words, line))
      self->layout = LAYOUT_SNAP;
    else if (find_colors(words) > 0)
      self->layout = LAYOUT_COLORS;
    else if (!are_numbers(words, 1, 1) && !are_numbers(words, 2, 2))
      self->layout = LAYOUT_NAMES;
  }
}

static gboolean
read_id(const char *text, VlxLabel *label, GError **error)
{
  double id;

  /* A spreadsheet may write 1 as 1.0, but 1,000 is more likely a thousand. */
  if (g_str_has_suffix(text, ",000") || g_str_has_suffix(text, ".000") ||
      !vlx_text_parse_double(text, &id) || !vlx_tf_is_label_id(id))
    return vlx_fail(error, CORRUPT, _("“%.40s” is no label id, a whole number of 32 bits"), text);
  label->id = id;
  return TRUE;
}

static gboolean
read_level(const char *text, double *level, GError **error)
{
  if (*text == '\0')
    return vlx_fail(error, CORRUPT, _("A part of the colour is missing"));
  return (vlx_text_parse_double(text, level) && *level >= 0 && *level <= 255) ||
         vlx_fail(error, CORRUPT, _("“%.40s” is not a number from 0 to 255"), text);
}

static gboolean
read_color(const GPtrArray *fields, int red, int green, int blue, int alpha, VlxLabel *label,
           GError **error)
{
  label->colored = TRUE;
  return read_level(field(fields, red), &label->color.red, error) &&
         read_level(field(fields, green), &label->color.green, error) &&
         read_level(field(fields, blue), &label->color.blue, error) &&
         (*field(fields, alpha) == '\0' ||
          read_level(field(fields, alpha), &label->color.alpha, error));
}

/* NULL if they are empty. */
static char *
join(const GPtrArray *fields, int first, int end)
{
  g_autoptr(GString) name = g_string_new(NULL);

  for (int i = first; i < end; i++)
    g_string_append_printf(name, "%s%s", name->len > 0 ? " " : "", field(fields, i));
  return name->len > 0 ? g_strdup(name->str) : NULL;
}

static gboolean
read_headed(Table *self, const GPtrArray *fields, VlxLabel *label, GError **error)
{
  const int *c = self->columns;
  VlxColor color;

  /* Words that are left over belong to a name that comes last. Otherwise a space or a comma within
   * a field may have shifted the columns after it. */
  gboolean open_ended = self->delimiter == ' ' && c[NAME] + 1 == (int)self->n_headings;
  if (fields->len > self->n_headings && !open_ended) {
    if (self->delimiter == ' ' || self->delimiter == ',')
      return vlx_fail(
          error, CORRUPT,
          _("There are %u fields under %u headings; put quotes around any that holds “%c”"),
          fields->len, self->n_headings, self->delimiter);
    vlx_run_warn(self->run, _("The columns that have no heading were not applied"));
  }
  label->name = join(fields, c[NAME], open_ended ? (int)fields->len : c[NAME] + 1);
  if (c[RED] >= 0)
    return read_color(fields, c[RED], c[GREEN], c[BLUE],
                      MAX(c[ALPHA], MAX(c[OPACITY], c[TRANSPARENCY])), label, error);
  if (*field(fields, c[COLOR]) == '\0')
    return TRUE;
  if (!vlx_color_parse(field(fields, c[COLOR]), &color, error))
    return FALSE;
  label->colored = TRUE;
  label->color = (VlxColor){255 * color.red, 255 * color.green, 255 * color.blue, NAN};
  return TRUE;
}

static gboolean
read_colored(Table *self, const GPtrArray *fields, VlxLabel *label, GError **error)
{
  int red = MAX(find_colors(fields), 2);

  label->name = join(fields, 1, red);
  if ((int)fields->len > red + 4)
    vlx_run_warn(self->run, _("The columns after the sixth were not applied"));
  return read_color(fields, red, red + 1, red + 2, red + 3, label, error);
}

static gboolean
read_snap(const GPtrArray *fields, VlxLabel *label, GError **error)
{
  double shown, shown_in_3d;

  if (!vlx_text_parse_double(field(fields, 5), &shown) ||
      !vlx_text_parse_double(field(fields, 6), &shown_in_3d))
    return vlx_fail(error, CORRUPT, _("An ITK-SNAP label has seven numbers and then its name"));
  label->hidden = shown == 0 || shown_in_3d == 0;
  label->name = join(fields, 7, (int)fields->len);
  return read_color(fields, 1, 2, 3, 4, label, error);
}

static gboolean
read_line(Table *self, const char *line, GError **error)
{
  g_autoptr(GPtrArray) fields = split(line, self->delimiter);
  gboolean headed = self->layout == LAYOUT_HEADED;

  /* Tables that people line up by eye mix tabs with spaces. */
  if (!headed && strchr(" \t", self->delimiter) != NULL) {
    g_ptr_array_unref(fields);
    fields = split(line, '\t');
    if (!are_numbers(fields, 0, 1) || *field(fields, 1) == '\0' ||
        (self->layout != LAYOUT_NAMES && !are_numbers(fields, 2, MAX((int)fields->len - 2, 3)))) {
      g_ptr_array_unref(fields);
      fields = split(line, ' ');
    }
  }
  if (fields->len == 0)
    return TRUE;

  g_array_append_vals(self->labels, &(VlxLabel){.color.alpha = NAN}, 1);
  VlxLabel *label = &g_array_index(self->labels, VlxLabel, self->labels->len - 1);
  if (!read_id(field(fields, headed ? self->columns[ID] : 0), label, error))
    return FALSE;
  if (headed)
    return read_headed(self, fields, label, error);
  if (self->layout == LAYOUT_NAMES ? find_colors(fields) > 0
                                   : self->layout == LAYOUT_COLORS && is_snap(fields, line))
    return vlx_fail(error, CORRUPT, _("The columns differ from those of the table's first line"));
  if (self->layout == LAYOUT_COLORS)
    return read_colored(self, fields, label, error);
  if (self->layout == LAYOUT_SNAP)
    return read_snap(fields, label, error);
  label->name = join(fields, 1, (int)fields->len);
  return TRUE;
}

/* MRIcron's atlases follow each name with a code of their own. It is part of the name only where
 * the names would be alike without it: "Region 1", "Region 2". */
static void
drop_codes(GArray *labels)
{
  g_autoptr(GHashTable) stems = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

  for (guint i = 0; i < labels->len; i++) {
    const char *name = g_array_index(labels, VlxLabel, i).name;
    const char *space = name != NULL ? strchr(name, ' ') : NULL;
    gint64 code;
    if (space == NULL || !vlx_text_parse_int(space, G_MININT64, G_MAXINT64, &code) ||
        !g_hash_table_add(stems, g_strndup(name, space - name)))
      return;
  }
  for (guint i = 0; i < labels->len; i++)
    *strchr(g_array_index(labels, VlxLabel, i).name, ' ') = '\0';
}

/* Whether the fourth number is transparency, as in FreeSurfer's tables, where nearly all are 0. */
static gboolean
counts_transparency(const Table *self)
{
  int balance = 0;

  if (self->layout == LAYOUT_HEADED && self->columns[ALPHA] < 0)
    return self->columns[TRANSPARENCY] >= 0;
  if (self->layout == LAYOUT_SNAP || self->by_slicer)
    return FALSE;
  for (guint i = 0; i < self->labels->len; i++) {
    const VlxLabel *label = &g_array_index(self->labels, VlxLabel, i);
    if (label->id != 0 && !isnan(label->color.alpha) && label->color.alpha == 255)
      return FALSE;
    if (label->id != 0 && !isnan(label->color.alpha))
      balance += label->color.alpha == 0 ? 1 : -1;
  }
  return balance > 0;
}

/* What the numbers mean shows only in the whole table. */
static void
settle(Table *self)
{
  gboolean transparency = counts_transparency(self), fractions = FALSE;
  double brightest = 0, most_opaque = 0;

  for (guint i = 0; i < self->labels->len; i++) {
    const VlxColor *c = &g_array_index(self->labels, VlxLabel, i).color;
    brightest = fmax(brightest, fmax(c->red, fmax(c->green, c->blue)));
    most_opaque = fmax(most_opaque, c->alpha);
    fractions |=
        c->red != floor(c->red) || c->green != floor(c->green) || c->blue != floor(c->blue);
  }

  double full = brightest <= 1 && fractions ? 1 : 255;
  double full_alpha = most_opaque <= 1 && !self->by_slicer ? 1 : 255;
  gboolean underscores = self->layout == LAYOUT_COLORS && !transparency;
  for (guint i = 0; i < self->labels->len; i++) {
    VlxLabel *label = &g_array_index(self->labels, VlxLabel, i);
    VlxColor *c = &label->color;
    double alpha = transparency ? 1 - c->alpha / full_alpha : c->alpha / full_alpha;
    if (isnan(alpha) || (label->id == 0 && transparency))
      alpha = label->id != 0;
    *c = (VlxColor){c->red / full, c->green / full, c->blue / full, alpha};
    if (underscores && label->name != NULL)
      g_strdelimit(label->name, "_", ' ');
  }
  if (self->layout == LAYOUT_NAMES)
    drop_codes(self->labels);
}

/* A spreadsheet's #N/A or #REF! is a damaged cell, and must not make its line vanish. */
static gboolean
is_comment(const char *line)
{
  const char *end = line + 1 + strspn(line + (*line != '\0'), "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");

  return *line == '#' && !g_str_has_prefix(line, "#N/A") &&
         !(end > line + 1 && (*end == '!' || *end == '?') && end[1] != '\0' &&
           strchr(",;\t", end[1]) != NULL);
}

GArray *
vlx_tf_parse_table(VlxRun *run, char *text, GError **error)
{
  g_autoptr(GArray) labels = vlx_label_list_new();
  Table self = {run, labels};
  guint n_ahead = 0;

  /* Not vlx_text_next_line(), which would take the tab of an empty first field. */
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  for (guint i = 0; lines[i] != NULL && n_ahead <= MAX_LINES_AHEAD; i++) {
    const char *line = g_strchomp(lines[i]), *start = line + strspn(line, " \t\"");
    self.by_slicer |= g_str_has_prefix(start, "# Color table file");
    if (start[strspn(start, DELIMITERS "\"")] == '\0' || is_comment(start))
      continue;
    if (self.layout == LAYOUT_UNKNOWN) {
      find_layout(&self, line);
      if (self.layout == LAYOUT_UNKNOWN && !g_str_has_prefix(start, "sep="))
        vlx_run_warn(run, _("Line %u, ahead of the table, was left out"), i + 1);
      n_ahead += self.layout == LAYOUT_UNKNOWN;
      if (self.layout == LAYOUT_UNKNOWN || self.layout == LAYOUT_HEADED)
        continue;
    }
    if (!read_line(&self, line, error)) {
      g_prefix_error(error, _("Line %u: "), i + 1);
      return NULL;
    }
  }
  if (labels->len == 0) {
    g_set_error_literal(error, VLX_ERROR, VLX_ERROR_UNSUPPORTED,
                        _("This is no transfer function or label table in a known format"));
    return NULL;
  }
  settle(&self);
  return g_steal_pointer(&labels);
}
