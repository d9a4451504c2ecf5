/* Lossless predictive coding. Each element is predicted from the seven that precede it in the cube
 * of 2×2×2 voxels that it completes, and the differences are deflated. data/unpack.js undoes it,
 * and docs/internals/web-format.md defines it. All arithmetic wraps at 32 bits, and floats count as
 * their bits. */
#include "web/vlx-web-export-private.h"

#include "base/vlx-memory-private.h"
#include "base/vlx-parallel-private.h"
#include "vlx-enum-types.h"

#define PIECE_BYTES (1 << 21) /* before deflating, unless one slice is more */
#define TRIAL_BYTES (1 << 17)
#define TRIAL_SAMPLES 4096
#define WEIGHT_SHIFT 6
#define NAME_DIGITS 16

/* Bits 0, 1 and 2 of a neighbour's number say whether it lies one back along x, y and z. Number 0
 * is the element itself, and number 1 gets the weight that the others leave. */
typedef struct {
  gboolean used;
  gint32 weights[8];
} Predictor;

typedef struct {
  const VlxVoxels *voxels;
  Predictor predictor;
  gsize slices; /* in a piece */
  VlxWebPiece *pieces;
  GCancellable *cancellable;
} Packing;

static inline guint32
element_at(const VlxVoxels *voxels, gsize index)
{
  if (vlx_element_size(voxels->type) == 4)
    return ((const guint32 *)voxels->data)[index];
  return (gint32)vlx_element_get(voxels->type, voxels->data, index);
}

static inline guint32
predict(const Predictor *self, const guint32 around[8])
{
  guint32 sum = 1 << (WEIGHT_SHIFT - 1);

  for (int n = 2; n < 8; n++)
    sum += (guint32)self->weights[n] * (around[n] - around[1]);
  return self->used ? around[1] + (guint32)((gint32)sum >> WEIGHT_SHIFT) : 0;
}

/* The difference within the element's own width, as 0, −1, 1, −2… become 0, 1, 2, 3… */
static inline guint32
fold(guint32 difference, gsize bytes)
{
  int unused_bits = 32 - 8 * (int)bytes;
  gint32 small = (gint32)(difference << unused_bits) >> unused_bits;

  return (guint32)small << 1 ^ (guint32)(small >> 31);
}

/* Element @x of row number @row, and its neighbours. Those outside the grid are 0. */
static inline void
gather(const VlxVoxels *voxels, gsize x, gsize row, guint32 around[8])
{
  const gsize step = voxels->components, width = voxels->size[0] * step, height = voxels->size[1];
  const int outside = (x < step) | (row % height == 0) << 1 | (row < height) << 2;

  for (int n = 0; n < 8; n++)
    around[n] = n & outside ? 0
                            : element_at(voxels, (row - (n >> 1 & 1) - (n >> 2) * height) * width +
                                                     x - (n & 1) * step);
}

/* Row number @row as numbers, after a voxel of zeros; all zeros unless it @exists. */
static void
read_row(const VlxVoxels *voxels, gsize row, gboolean exists, guint32 *out)
{
  const gsize width = voxels->size[0] * voxels->components;

  for (gsize x = 0; x < width; x++)
    out[voxels->components + x] = exists ? element_at(voxels, row * width + x) : 0;
}

/* The differences of @n_rows rows: all their lowest bytes, then all the next ones. */
static guint8 *
find_differences(const VlxVoxels *voxels, const Predictor *predictor, gsize first_row, gsize n_rows)
{
  const gsize step = voxels->components, width = voxels->size[0] * step, height = voxels->size[1];
  const gsize bytes = vlx_element_size(voxels->type), count = n_rows * width, line = width + step;
  g_autofree guint32 *rows = g_try_new0(guint32, 4 * line);
  guint8 *planes = rows != NULL ? g_try_malloc(count * bytes) : NULL;

  for (gsize row = first_row, at = 0; planes != NULL && row < first_row + n_rows; row++) {
    for (gsize n = 0; n < 4; n++)
      read_row(voxels, row - (n & 1) - (n >> 1) * height,
               !((n & 1 && row % height == 0) || (n & 2 && row < height)), rows + n * line);
    for (gsize x = 0; x < width; x++, at++) {
      guint32 around[8];
      for (gsize n = 0; n < 8; n++)
        around[n] = rows[(n >> 1) * line + x + (n & 1 ? 0 : step)];
      guint32 folded = fold(around[0] - predict(predictor, around), bytes);
      for (gsize b = 0; b < bytes; b++)
        planes[b * count + at] = folded >> 8 * b;
    }
  }
  return planes;
}

GBytes *
vlx_web_deflate(gconstpointer data, gsize size)
{
  gsize room = size + size / 512 + 64, read, written;
  g_autofree guint8 *out = g_try_malloc(room);
  g_autoptr(GZlibCompressor) zlib = g_zlib_compressor_new(G_ZLIB_COMPRESSOR_FORMAT_ZLIB, 6);

  if (out == NULL ||
      g_converter_convert(G_CONVERTER(zlib), data, size, out, room, G_CONVERTER_INPUT_AT_END, &read,
                          &written, NULL) != G_CONVERTER_FINISHED)
    return NULL;
  return g_bytes_new_take(g_realloc(g_steal_pointer(&out), written), written);
}

/* NULL if memory runs out. */
static GBytes *
encode_rows(const VlxVoxels *voxels, const Predictor *predictor, gsize first_row, gsize n_rows)
{
  gsize size = n_rows * voxels->size[0] * voxels->components * vlx_element_size(voxels->type);
  g_autofree guint8 *planes = find_differences(voxels, predictor, first_row, n_rows);

  return planes != NULL ? vlx_web_deflate(planes, size) : NULL;
}

/* The error filter (1 − a·X)(1 − b·Y)(1 − c·Z), with a, b and c from the digits of @choice. All ones
 * is Lorenzo's predictor, which suits smooth data; less suits noise. */
static Predictor
make_predictor(int choice)
{
  static const double strengths[4] = {0, 0.5, 0.75, 1};
  double terms[8], sum = 0;
  Predictor self = {TRUE};

  for (int n = 1; n < 8; n++) {
    terms[n] = -1;
    for (int axis = 0; axis < 3; axis++)
      terms[n] *= n >> axis & 1 ? -strengths[choice >> 2 * axis & 3] : 1;
    sum += terms[n];
  }
  for (int n = 2; n < 8; n++)
    self.weights[n] = round(terms[n] / sum * (1 << WEIGHT_SHIFT));
  return self;
}

/* The one whose differences have the fewest bits, at places spread over the grid. */
static Predictor
find_best_predictor(const VlxVoxels *voxels)
{
  const gsize width = voxels->size[0] * voxels->components, count = vlx_voxels_count(voxels);
  g_autofree guint32(*samples)[8] = g_malloc(TRIAL_SAMPLES * sizeof *samples);
  double least = INFINITY;
  Predictor best = {0};

  for (guint64 i = 0; i < TRIAL_SAMPLES; i++) {
    gsize index = i * 2654435761U % (count * voxels->components);
    gather(voxels, index % width, index / width, samples[i]);
  }
  for (int choice = 1; choice < 64; choice++) {
    Predictor predictor = make_predictor(choice);
    double bits = 0;
    for (int i = 0; i < TRIAL_SAMPLES; i++)
      bits += g_bit_storage(1 + (gulong)fold(samples[i][0] - predict(&predictor, samples[i]),
                                             vlx_element_size(voxels->type)));
    if (bits < least) {
      least = bits;
      best = predictor;
    }
  }
  return best;
}

/* Labels, and floats with few values, deflate better as they are. */
static Predictor
choose_predictor(const VlxVoxels *voxels, gsize row_bytes)
{
  const Predictor none = {0}, best = find_best_predictor(voxels);
  gsize all = voxels->size[1] * voxels->size[2], n_rows = CLAMP(TRIAL_BYTES / row_bytes, 1, all);
  g_autoptr(GBytes) plain = encode_rows(voxels, &none, (all - n_rows) / 2, n_rows);
  g_autoptr(GBytes) predicted = encode_rows(voxels, &best, (all - n_rows) / 2, n_rows);

  return plain != NULL && predicted != NULL && g_bytes_get_size(plain) < g_bytes_get_size(predicted)
             ? none
             : best;
}

static void
pack_piece(gsize index, guint worker, gpointer data)
{
  const Packing *self = data;
  const gsize *size = self->voxels->size, first = index * self->slices;
  VlxWebPiece *piece = &self->pieces[index];

  if (!g_cancellable_is_cancelled(self->cancellable))
    piece->bytes = encode_rows(self->voxels, &self->predictor, first * size[1],
                               MIN(self->slices, size[2] - first) * size[1]);
  if (piece->bytes != NULL) {
    piece->name = g_compute_checksum_for_bytes(G_CHECKSUM_SHA256, piece->bytes);
    piece->name[NAME_DIGITS] = '\0';
  }
}

static void
add_range(JsonObject *grid, const VlxVoxels *voxels)
{
  double low = INFINITY, high = -INFINITY;
  gboolean non_finite = FALSE;

  for (gsize i = 0, count = vlx_voxels_count(voxels) * voxels->components; i < count; i++) {
    double value = vlx_element_get(voxels->type, voxels->data, i);
    if (isfinite(value)) {
      low = MIN(low, value);
      high = MAX(high, value);
    } else {
      non_finite = TRUE;
    }
  }
  vlx_json_set_numbers(grid, "range", low <= high ? (double[]){low, high} : (double[]){0, 0}, 2);
  json_object_set_boolean_member(grid, "nonFinite", non_finite);
}

static JsonObject *
describe(const Packing *packing, gsize n_pieces)
{
  const VlxVoxels *voxels = packing->voxels;
  JsonObject *grid = json_object_new();

  vlx_json_set_nick(grid, "type", VLX_TYPE_ELEMENT_TYPE, voxels->type);
  vlx_web_set_size(grid, voxels->size);
  json_object_set_int_member(grid, "components", voxels->components);
  vlx_web_set_matrix(grid, &voxels->matrix);
  vlx_json_set_number(grid, "scale", voxels->scale);
  vlx_json_set_number(grid, "offset", voxels->offset);
  add_range(grid, voxels);
  json_object_set_int_member(grid, "slices", packing->slices);

  JsonArray *weights = vlx_json_add_array(grid, "weights");
  for (int n = 2; n < 8 && packing->predictor.used; n++)
    json_array_add_int_element(weights, packing->predictor.weights[n]);

  JsonArray *names = vlx_json_add_array(grid, "pieces");
  for (gsize i = 0; i < n_pieces; i++)
    json_array_add_string_element(names, packing->pieces[i].name);
  return grid;
}

JsonObject *
vlx_web_pack_grid(VlxWebExport *self, const VlxVoxels *voxels, gboolean urgent, GError **error)
{
  gsize row_bytes = voxels->size[0] * voxels->components * vlx_element_size(voxels->type);
  gsize slices = CLAMP(PIECE_BYTES / (row_bytes * voxels->size[1]), 1, voxels->size[2]);
  gsize count = (voxels->size[2] + slices - 1) / slices, first = self->pieces->len;

  g_array_set_size(self->pieces, first + count);

  Packing packing = {voxels, choose_predictor(voxels, row_bytes), slices,
                     &g_array_index(self->pieces, VlxWebPiece, first), self->cancellable};
  vlx_parallel_for(count, pack_piece, &packing);
  if (g_cancellable_set_error_if_cancelled(self->cancellable, error))
    return NULL;
  for (gsize i = 0; i < count; i++) {
    packing.pieces[i].urgent = urgent;
    if (packing.pieces[i].bytes == NULL) {
      vlx_out_of_memory(slices * voxels->size[1] * row_bytes, error);
      return NULL;
    }
  }
  return describe(&packing, count);
}
