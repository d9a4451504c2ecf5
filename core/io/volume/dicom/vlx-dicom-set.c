#include "io/volume/dicom/vlx-dicom-set-private.h"

#include "base/vlx-memory-private.h"
#include "io/vlx-text-private.h"
#include "io/volume/dicom/vlx-dicom-protocol.h"
#include "io/volume/dicom/vlx-dicom-tags-private.h"

#include <math.h>

#define VR(first, second) ((first) << 8 | (second))
#define MAX_NUMBER_LENGTH 63 /* the standard allows 16 */

/* A set, or an attribute of one. All of a file are in one array, with the file's set first. */
typedef struct VlxDicomSet Node;
struct VlxDicomSet {
  const char *value; /* of the file's set: the records */
  Node *parent;
  Node *children; /* the attributes of a set, or the items of a sequence */
  guint32 tag, length, n_children;
  guint16 vr;
};

/* Gives each record's node its parent, and counts the children. Returns the number of nodes. */
static gsize
link_nodes(Node *nodes, const char *cursor, const char *end)
{
  Node *sets[VLX_DICOM_MAX_DEPTH + 1] = {nodes}, *latest[VLX_DICOM_MAX_DEPTH + 1] = {NULL};
  gsize count = 1;
  guint depth = 0;

  for (VlxDicomRecord record; (gsize)(end - cursor) >= sizeof record; cursor += record.length) {
    memcpy(&record, cursor, sizeof record);
    cursor += sizeof record;

    gboolean is_item = record.tag == VLX_DICOM_ITEM;
    if (record.length > (gsize)(end - cursor) ||
        record.depth > MIN(depth + is_item, VLX_DICOM_MAX_DEPTH) ||
        (is_item && (record.depth == 0 || latest[record.depth - 1] == NULL)))
      break;

    Node *node = &nodes[count++];
    depth = record.depth;
    *node = (Node){.value = cursor,
                   .parent = is_item ? latest[depth - 1] : sets[depth],
                   .tag = record.tag,
                   .length = record.length,
                   .vr = VR((guint8)record.vr[0], (guint8)record.vr[1])};
    node->parent->n_children++;
    sets[depth] = is_item ? node : sets[depth];
    latest[depth] = is_item ? NULL : node;
  }
  return count;
}

/* Copies the nodes so that the children of each lie side by side. Meanwhile, a node of @in has its
 * copy as `children`. */
static void
gather_children(Node *in, gsize count, Node *out)
{
  Node *unused = out + 1;

  for (gsize i = 0; i < count; i++) {
    Node *parent = i > 0 ? in[i].parent->children : NULL;
    Node *copy = i > 0 ? &parent->children[parent->n_children++] : out;
    *copy = in[i];
    copy->parent = parent;
    copy->children = unused;
    copy->n_children = 0;
    unused += in[i].n_children;
    in[i].children = copy;
  }
}

static gsize
count_records(const char *records, gsize size)
{
  VlxDicomRecord record;
  gsize count = 0;

  for (guint64 at = 0; at + sizeof record <= size; at += sizeof record + record.length, count++)
    memcpy(&record, records + at, sizeof record);
  return count;
}

VlxDicomSet *
vlx_dicom_set_new_take(char *records, gsize size, GError **error)
{
  gsize most = count_records(records, size) + 1;
  g_autofree Node *linked = vlx_try_alloc(most, sizeof(Node), error);
  Node *nodes = linked != NULL ? vlx_try_alloc(most, sizeof(Node), error) : NULL;

  if (nodes == NULL) {
    g_free(records);
    return NULL;
  }
  linked->value = records;
  gather_children(linked, link_nodes(linked, records, records + size), nodes);
  return nodes;
}

void
vlx_dicom_set_free(VlxDicomSet *self)
{
  g_free((char *)self->value);
  g_free(self);
}

/* NULL for an empty attribute too. */
static const Node *
find(const VlxDicomSet *set, guint32 tag)
{
  for (guint i = 0; set != NULL && tag != 0 && i < set->n_children; i++) {
    const Node *node = &set->children[i];
    if (node->tag == tag)
      return node->length > 0 || node->n_children > 0 ? node : NULL;
  }
  return NULL;
}

gboolean
vlx_dicom_has(const VlxDicomSet *set, guint32 tag)
{
  return find(set, tag) != NULL;
}

const guint8 *
vlx_dicom_get_bytes(const VlxDicomSet *set, guint32 tag, gsize *size)
{
  const Node *node = find(set, tag);

  *size = node != NULL ? node->length : 0;
  return *size > 0 ? (const guint8 *)node->value : NULL;
}

static char *
dup_value(const Node *node)
{
  return node != NULL ? g_strndup(node->value, node->length) : g_strdup("");
}

char *
vlx_dicom_get_text(const VlxDicomSet *set, guint32 tag)
{
  char *text = dup_value(find(set, tag));

  if (!g_str_is_ascii(text) || strchr(text, '\033') != NULL) {
    /* An item may have a character set of its own. */
    while (set->parent != NULL && !vlx_dicom_has(set, TAG_CHARACTER_SET))
      set = set->parent->parent;

    g_autofree char *terms = dup_value(find(set, TAG_CHARACTER_SET));
    g_autofree char *raw = text;
    text = vlx_dicom_decode_text(raw, terms);
  }
  for (char *c = text; *c != '\0'; c++)
    *c = g_ascii_iscntrl(*c) ? ' ' : *c;
  return g_strstrip(text);
}

/* Finds the next of the values that backslashes divide, less its padding. FALSE after the last. */
static gboolean
next_word(const Node *node, gsize *at, const char **word, gsize *length)
{
  if (node == NULL || *at >= node->length)
    return FALSE;

  const char *start = node->value + *at, *end = memchr(start, '\\', node->length - *at);
  end = end != NULL ? end : node->value + node->length;
  *at = end + 1 - node->value;
  while (start < end && *start == ' ')
    start++;
  while (end > start && (end[-1] == ' ' || end[-1] == '\0'))
    end--;
  *word = start;
  *length = end - start;
  return *length > 0 || *at < node->length;
}

gboolean
vlx_dicom_has_word(const VlxDicomSet *set, guint32 tag, const char *word)
{
  const Node *node = find(set, tag);
  const char *own;

  for (gsize at = 0, length; next_word(node, &at, &own, &length);)
    if (length == strlen(word) && g_ascii_strncasecmp(own, word, length) == 0)
      return TRUE;
  return FALSE;
}

/* 0 for text. */
static gsize
binary_size(guint16 vr)
{
  switch (vr) {
  case VR('U', 'S'):
  case VR('S', 'S'):
  case VR('O', 'W'):
    return 2;
  case VR('U', 'L'):
  case VR('S', 'L'):
  case VR('O', 'L'):
  case VR('F', 'L'):
  case VR('O', 'F'):
  case VR('A', 'T'):
    return 4;
  case VR('F', 'D'):
  case VR('O', 'D'):
    return 8;
  default:
    return 0;
  }
}

static double
read_binary(guint16 vr, const char *at)
{
  union {
    guint16 us[2];
    gint16 ss;
    guint32 ul;
    gint32 sl;
    float fl;
    double fd;
  } number = {.fd = 0};

  memcpy(&number, at, binary_size(vr));
  switch (vr) {
  case VR('S', 'S'):
    return number.ss;
  case VR('S', 'L'):
    return number.sl;
  case VR('F', 'L'):
  case VR('O', 'F'):
    return number.fl;
  case VR('A', 'T'):
    return (guint32)number.us[0] << 16 | number.us[1];
  default:
    return binary_size(vr) == 2 ? number.us[0] : binary_size(vr) == 4 ? number.ul : number.fd;
  }
}

/* NAN for a value that is no finite number. FALSE after the last. */
static gboolean
next_number(const Node *node, gsize *at, double *number)
{
  gsize size = node != NULL ? binary_size(node->vr) : 0, length;
  char copy[MAX_NUMBER_LENGTH + 1] = "";
  const char *word;

  if (size > 0 ? *at + size > node->length : !next_word(node, at, &word, &length))
    return FALSE;
  if (size > 0) {
    *number = read_binary(node->vr, node->value + *at);
    *at += size;
  } else if (length <= MAX_NUMBER_LENGTH) {
    memcpy(copy, word, length);
  }
  if (size > 0 ? !isfinite(*number) : !vlx_text_parse_double(copy, number))
    *number = NAN;
  return TRUE;
}

double
vlx_dicom_get_number(const VlxDicomSet *set, guint32 tag, double fallback)
{
  gsize at = 0;
  double number;

  return next_number(find(set, tag), &at, &number) && !isnan(number) ? number : fallback;
}

static gboolean
read_numbers(const Node *node, double *numbers, gsize count)
{
  for (gsize i = 0, at = 0; i < count; i++)
    if (!next_number(node, &at, &numbers[i]) || isnan(numbers[i]))
      return FALSE;
  return TRUE;
}

gboolean
vlx_dicom_get_numbers(const VlxDicomSet *set, guint32 tag, double *numbers, guint count)
{
  const Node *node = find(set, tag);
  g_autofree double *found =
      node != NULL && count <= node->length ? g_try_new(double, count) : NULL;

  if (found == NULL || !read_numbers(node, found, count))
    return FALSE;
  memcpy(numbers, found, count * sizeof *found);
  return TRUE;
}

double *
vlx_dicom_dup_numbers(const VlxDicomSet *set, guint32 tag, gsize *count)
{
  const Node *node = find(set, tag);
  gsize size = node != NULL ? binary_size(node->vr) : 0, found = size > 0 ? node->length / size : 0;
  const char *word;

  for (gsize at = 0, length; size == 0 && next_word(node, &at, &word, &length);)
    found++;

  g_autofree double *numbers = g_try_new(double, found);
  *count = numbers != NULL && read_numbers(node, numbers, found) ? found : 0;
  return *count > 0 ? g_steal_pointer(&numbers) : NULL;
}

guint
vlx_dicom_count_items(const VlxDicomSet *set, guint32 tag)
{
  const Node *node = find(set, tag);

  return node != NULL ? node->n_children : 0;
}

const VlxDicomSet *
vlx_dicom_get_item(const VlxDicomSet *set, guint32 tag, guint index)
{
  const Node *node = find(set, tag);

  return node != NULL && index < node->n_children ? &node->children[index] : NULL;
}

/* Private groups are left out: some makers repeat the position and the rescale there, differently.
 */
static const VlxDicomSet *
search_groups(const VlxDicomSet *groups, guint32 tag)
{
  if (groups == NULL || vlx_dicom_has(groups, tag))
    return groups;
  for (guint i = 0; i < groups->n_children; i++) {
    const Node *group = &groups->children[i];
    if (group->n_children > 0 && (group->tag & 0x10000) == 0 && vlx_dicom_has(group->children, tag))
      return group->children;
  }
  return NULL;
}

const VlxDicomSet *
vlx_dicom_find_holder(const VlxDicomSet *set, guint frame, guint32 tag)
{
  const VlxDicomSet *holder = search_groups(vlx_dicom_get_item(set, TAG_FRAME_GROUPS, frame), tag);

  if (holder == NULL)
    holder = search_groups(vlx_dicom_get_item(set, TAG_SHARED_GROUPS, 0), tag);
  return holder != NULL ? holder : set;
}

double
vlx_dicom_get_frame_number(const VlxDicomSet *set, guint frame, guint32 tag, double fallback)
{
  return vlx_dicom_get_number(vlx_dicom_find_holder(set, frame, tag), tag, fallback);
}

const VlxDicomSet *
vlx_dicom_get_group(const VlxDicomSet *set, guint frame, guint32 tag)
{
  return vlx_dicom_get_item(vlx_dicom_find_holder(set, frame, tag), tag, 0);
}

guint32
vlx_dicom_find_private(const VlxDicomSet *set, const char *creator, guint32 tag)
{
  guint32 group = tag & 0xffff0000;

  for (guint i = 0; set != NULL && i < set->n_children; i++) {
    guint32 own = set->children[i].tag;
    if (own >= group + 0x10 && own <= group + 0xff && vlx_dicom_has_word(set, own, creator))
      return group | (own & 0xff) << 8 | (tag & 0xff);
  }
  return vlx_dicom_has(set, group + 0x10) ? 0 : tag;
}
