/* LZW as GIF has it: codes that grow from 9 to 12 bits, packed from the low bit up, in blocks of at
 * most 255 bytes. It is here so that GIF needs no library, and works in every build. */
#include "movie/vlx-gif-lzw-private.h"

#include <string.h>

#define INDEX_BITS 8
#define CLEAR_CODE 256
#define END_CODE 257
#define CODE_BITS 12
#define N_CODES (1 << CODE_BITS)
#define SLOT_BITS 14
#define N_SLOTS (1 << SLOT_BITS)

typedef struct {
  GByteArray *out;
  guint8 block[256]; /* its length, and then its bytes */
  guint32 bits;
  guint n_bits, width, next_code;
  /* A hash table of strings. Each slot holds the code of a string's start, its last index, and its
   * own code; or 0. */
  guint32 slots[N_SLOTS];
} Lzw;

static void
end_block(Lzw *self)
{
  g_byte_array_append(self->out, self->block, self->block[0] + 1U);
  self->block[0] = 0;
}

static void
put_bits(Lzw *self, guint code, guint width)
{
  self->bits |= code << self->n_bits;
  for (self->n_bits += width; self->n_bits >= 8; self->n_bits -= 8, self->bits >>= 8) {
    self->block[++self->block[0]] = self->bits & 255;
    if (self->block[0] == 255)
      end_block(self);
  }
}

/* A decoder widens its codes once it has read one that fills its table. */
static void
put_code(Lzw *self, guint code)
{
  put_bits(self, code, self->width);
  if (self->next_code >= 1U << self->width && self->width < CODE_BITS)
    self->width++;
}

static void
start_table(Lzw *self)
{
  put_bits(self, CLEAR_CODE, self->width);
  memset(self->slots, 0, sizeof self->slots);
  self->width = INDEX_BITS + 1;
  self->next_code = END_CODE + 1;
}

/* The slot that holds @string, or the free one where it belongs. */
static guint32 *
find_slot(Lzw *self, guint32 string)
{
  guint32 place = (guint32)(string * G_GUINT64_CONSTANT(2654435761)) >> (32 - SLOT_BITS);

  while (self->slots[place] != 0 && self->slots[place] >> CODE_BITS != string)
    place = (place + 1) % N_SLOTS;
  return &self->slots[place];
}

void
vlx_gif_compress(const guint8 *indices, gsize count, GByteArray *out)
{
  g_autofree Lzw *self = g_new0(Lzw, 1);
  guint32 code = indices[0];

  self->out = g_byte_array_append(out, (guint8[]){INDEX_BITS}, 1);
  self->width = INDEX_BITS + 1;
  start_table(self);
  for (gsize i = 1; i < count; i++) {
    guint32 string = code << INDEX_BITS | indices[i], *slot = find_slot(self, string);
    if (*slot != 0) {
      code = *slot % N_CODES;
      continue;
    }
    put_code(self, code);
    code = indices[i];
    if (self->next_code < N_CODES)
      *slot = string << CODE_BITS | self->next_code++;
    else
      start_table(self);
  }
  put_code(self, code);
  put_code(self, END_CODE);
  put_bits(self, 0, 7);
  if (self->block[0] > 0)
    end_block(self);
  end_block(self); /* an empty one ends the data */
}
