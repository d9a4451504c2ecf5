/* A growing array for inner loops, where GArray's call for each element is too slow. It keeps its
 * memory when emptied, and starts as all zeros. */
#pragma once

#include "base/vlx-memory-private.h"

typedef struct {
  gpointer data;
  gsize length, capacity; /* in elements */
  gboolean starved;       /* VLX_VECTOR_TRY_ADD() has dropped an element */
} VlxVector;

/* Makes room for @count more elements of @size bytes, and returns the first of them. */
static inline gpointer
vlx_vector_reserve(VlxVector *self, gsize count, gsize size)
{
  if (G_UNLIKELY(self->length + count >= self->capacity)) {
    self->capacity = MAX(self->length + count + 16, 2 * self->capacity);
    self->data = g_realloc_n(self->data, self->capacity, size);
  }
  return (char *)self->data + self->length * size;
}

static inline gpointer
vlx_vector_grow(VlxVector *self, gsize count, gsize size)
{
  gpointer first = vlx_vector_reserve(self, count, size);

  self->length += count;
  return first;
}

#define VLX_VECTOR_ADD(self, Type) ((Type *)vlx_vector_grow(self, 1, sizeof(Type)))

/* Apart from the loops that it would only make longer. */
G_GNUC_NO_INLINE G_GNUC_UNUSED static VlxVector
vlx_vector_try_double(VlxVector self, gsize size)
{
  gsize capacity = MAX(16, 2 * self.capacity);
  gpointer data = !self.starved && vlx_check_allocation(capacity, size, NULL)
                      ? g_try_realloc_n(self.data, capacity, size)
                      : NULL;

  self.starved = data == NULL;
  return self.starved ? self : (VlxVector){data, self.length, capacity};
}

static inline void
vlx_vector_try_add(VlxVector *self, gconstpointer element, gsize size)
{
  if (G_UNLIKELY(self->length == self->capacity)) {
    *self = vlx_vector_try_double(*self, size);
    if (self->starved)
      return;
  }
  memcpy((char *)self->data + self->length++ * size, element, size);
}

/* For lists that may outgrow the memory. Look at `starved` once they are filled. */
#define VLX_VECTOR_TRY_ADD(self, element) vlx_vector_try_add(self, &(element), sizeof(element))

/* Sets the length; the contents are then undefined. */
static inline gpointer
vlx_vector_reset(VlxVector *self, gsize count, gsize size)
{
  self->length = 0;
  return vlx_vector_grow(self, count, size);
}

static inline void
vlx_vector_clear(VlxVector *self)
{
  g_free(self->data);
  *self = (VlxVector){0};
}
