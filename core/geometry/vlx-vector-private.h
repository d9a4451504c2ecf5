/* A growing array for inner loops, where GArray's call for each element is too slow. It keeps its
 * memory when emptied, and starts as all zeros. */
#pragma once

#include <glib.h>

typedef struct {
  gpointer data;
  gsize length, capacity; /* in elements */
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
