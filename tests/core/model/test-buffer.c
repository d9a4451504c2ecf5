#include "model/vlx-voxels-private.h"
#include "support.h"

static VlxBuffer *
wrap(gconstpointer values, gsize count, VlxElementType type)
{
  g_autoptr(GBytes) bytes = g_bytes_new(values, count * vlx_element_size(type));
  return vlx_buffer_new_from_bytes(bytes, type, count, 1, 1, 1, NULL);
}

static gconstpointer
address_of(VlxBuffer *buffer)
{
  g_autoptr(GBytes) bytes = vlx_buffer_get_bytes(buffer);
  return g_bytes_get_data(bytes, NULL);
}

static void
test_wrapping_copies_once(void)
{
  static const guint8 values[4] = {1, 2, 3, 4};
  g_autoptr(GBytes) bytes = g_bytes_new_static(values, 4);
  g_autoptr(VlxBuffer) buffer =
      vlx_buffer_new_from_bytes(bytes, VLX_ELEMENT_TYPE_UINT8, 2, 2, 1, 1, NULL);
  g_autoptr(VlxBuffer) nine = filled_buffer(1, 1, 1, 9);

  g_assert_true(address_of(buffer) == values);
  g_assert_true(vlx_buffer_edit(buffer, nine, 1, 1, 0, NULL));
  gconstpointer own = address_of(buffer);
  g_assert_true(own != values);
  g_assert_true(vlx_buffer_edit(buffer, nine, 0, 0, 0, NULL));
  g_assert_true(address_of(buffer) == own);
  g_assert_cmpmem(own, 4, ((guint8[]){9, 2, 3, 9}), 4);
}

static void
test_copies_and_bytes_never_change(void)
{
  g_autoptr(VlxBuffer) buffer = vlx_buffer_new_sized(VLX_ELEMENT_TYPE_UINT8, 2, 1, 1, 1, NULL);
  g_autoptr(VlxBuffer) copy = vlx_buffer_copy(buffer);
  g_autoptr(GBytes) bytes = vlx_buffer_get_bytes(buffer);
  g_autoptr(VlxBuffer) nine = filled_buffer(1, 1, 1, 9);

  vlx_buffer_edit(buffer, nine, 0, 0, 0, NULL);
  vlx_buffer_edit(copy, nine, 1, 0, 0, NULL);
  g_assert_cmpmem(address_of(buffer), 2, ((guint8[]){9, 0}), 2);
  g_assert_cmpmem(address_of(copy), 2, ((guint8[]){0, 9}), 2);
  g_assert_cmpmem(g_bytes_get_data(bytes, NULL), 2, ((guint8[]){0, 0}), 2);
  g_assert_true(vlx_buffer_edit(buffer, buffer, 0, 0, 0, NULL));
  g_assert_cmpmem(address_of(buffer), 2, ((guint8[]){9, 0}), 2);
}

static void
test_edit_is_made_after_the_reader(void)
{
  g_autoptr(VlxBuffer) buffer = vlx_buffer_new_sized(VLX_ELEMENT_TYPE_UINT8, 3, 3, 3, 1, NULL);
  g_autoptr(VlxBuffer) nine = filled_buffer(2, 2, 2, 9);
  g_auto(VlxVoxels) reader = {0};

  vlx_buffer_snapshot(buffer, &reader);
  vlx_voxels_lock(&reader, NULL);
  g_assert_true(vlx_buffer_edit(buffer, nine, 1, 1, 1, NULL));
  g_assert_cmpuint(reader.data[26], ==, 0);
  g_assert_cmpfloat(vlx_buffer_get_value(buffer, 2, 2, 2, 0), ==, 9);
  g_assert_cmpfloat(vlx_buffer_get_value(buffer, 0, 2, 2, 0), ==, 0);
  vlx_voxels_unlock(&reader);
  vlx_voxels_lock(&reader, NULL);
  g_assert_cmpuint(reader.data[26], ==, 9);
}

static void
keep_region(const VlxRegion *region, gpointer out)
{
  *(VlxRegion *)out = *region;
}

/* The first reader stands for a long frame. If the others waited for it, this would never end. */
static void
test_reader_does_not_wait_for_another(void)
{
  static const char key;
  g_autoptr(VlxBuffer) buffer = vlx_buffer_new_sized(VLX_ELEMENT_TYPE_UINT8, 3, 3, 3, 1, NULL);
  g_autoptr(VlxBuffer) nine = filled_buffer(2, 2, 2, 9);
  g_auto(VlxVoxels) frame = {0};
  double greatest;

  vlx_buffer_snapshot(buffer, &frame);
  vlx_voxels_lock(&frame, NULL);
  guint64 serial = frame.serial;
  *(int *)vlx_voxels_acquire_cache(&frame, &key, sizeof(int), NULL) = 42;
  vlx_voxels_release_cache(&frame, &key);

  g_assert_true(vlx_buffer_edit(buffer, nine, 1, 1, 1, NULL));
  vlx_buffer_get_statistics(buffer, NULL, &greatest, NULL);
  g_assert_cmpfloat(greatest, ==, 9);
  g_autoptr(GBytes) bytes = vlx_buffer_get_bytes(buffer);
  g_assert_cmpuint(((const guint8 *)g_bytes_get_data(bytes, NULL))[26], ==, 9);
  g_assert_cmpuint(frame.data[26], ==, 0);
  g_assert_cmpfloat(vlx_voxels_statistics(&frame).maximum, ==, 0);

  /* The next frame finds what the last one prepared, and which region to redo. */
  VlxRegion edited = {0};
  vlx_voxels_unlock(&frame);
  vlx_voxels_lock(&frame, NULL);
  g_assert_cmpint(*(int *)vlx_voxels_acquire_cache(&frame, &key, sizeof(int), NULL), ==, 42);
  vlx_voxels_release_cache(&frame, &key);
  g_assert_true(vlx_voxels_foreach_edit(&frame, serial, keep_region, &edited));
  g_assert_cmpmem(&edited, sizeof edited, (&(VlxRegion){1, 1, 1, 2, 2, 2}), sizeof edited);
}

static void
note_region(VlxBuffer *buffer, const VlxRegion *region, VlxRegion *out)
{
  *out = *region;
}

static void
test_changed_tells_the_region(void)
{
  g_autoptr(VlxBuffer) buffer = vlx_buffer_new();
  g_autoptr(VlxBuffer) contents = filled_buffer(5, 6, 7, 1);
  g_autoptr(VlxBuffer) part = filled_buffer(1, 2, 3, 2);
  VlxRegion region;
  guint sizes = 0;

  g_signal_connect(buffer, "changed", G_CALLBACK(note_region), &region);
  count_signal(buffer, "notify::size-z", &sizes);
  vlx_buffer_set_spacing(contents, 1, 2, 3, NULL);
  vlx_buffer_take_contents(buffer, contents);
  g_assert_true(vlx_buffer_is_empty(contents));
  g_assert_cmpfloat(vlx_buffer_get_matrix(buffer)[10], ==, 3);
  g_assert_cmpmem(&region, sizeof region, (&(VlxRegion){0, 0, 0, 5, 6, 7}), sizeof region);
  vlx_buffer_edit(buffer, part, 4, 3, 2, NULL);
  g_assert_cmpmem(&region, sizeof region, (&(VlxRegion){4, 3, 2, 1, 2, 3}), sizeof region);
  g_assert_cmpuint(sizes, ==, 1);
}

static void
test_edit_goes_by_real_values(void)
{
  g_autoptr(VlxBuffer) ct = vlx_buffer_new_sized(VLX_ELEMENT_TYPE_UINT16, 2, 1, 1, 1, NULL);
  g_autoptr(VlxBuffer) good = wrap((float[]){-1000, 40.2F}, 2, VLX_ELEMENT_TYPE_FLOAT32);
  g_autoptr(VlxBuffer) bad = wrap((float[]){0, -2000}, 2, VLX_ELEMENT_TYPE_FLOAT32);
  g_autoptr(GError) error = NULL;

  g_object_set(ct, "value-scale", 0.5, "value-offset", -1024.0, NULL);
  g_assert_true(vlx_buffer_edit(ct, good, 0, 0, 0, NULL));
  g_assert_false(vlx_buffer_edit(ct, bad, 0, 0, 0, &error));
  g_assert_nonnull(strstr(error->message, "-2000"));
  g_assert_cmpmem(address_of(ct), 4, ((guint16[]){48, 2128}), 4);
  g_assert_cmpfloat(vlx_buffer_get_value(ct, 1, 0, 0, 0), ==, 40);
}

static void
assert_refused(gboolean done, GError **error, VlxError code)
{
  g_assert_false(done);
  g_assert_error(*error, VLX_ERROR, (int)code);
  g_clear_error(error);
}

static void
test_refusals(void)
{
  const VlxElementType byte = VLX_ELEMENT_TYPE_UINT8;
  g_autoptr(VlxBuffer) buffer = filled_buffer(2, 2, 2, 0);
  g_autoptr(VlxBuffer) colors = vlx_buffer_new_sized(byte, 1, 1, 1, 4, NULL);
  g_autoptr(GBytes) bytes = g_bytes_new("abc", 3);
  GError *e = NULL;

  assert_refused(vlx_buffer_new_from_bytes(bytes, byte, 2, 2, 1, 1, &e) != NULL, &e,
                 VLX_ERROR_INVALID);
  assert_refused(vlx_buffer_new_sized(byte, 0, 1, 1, 1, &e) != NULL, &e, VLX_ERROR_INVALID);
  assert_refused(vlx_buffer_new_sized(byte, 1, 1, 1, 5, &e) != NULL, &e, VLX_ERROR_INVALID);
  assert_refused(vlx_buffer_new_sized(byte, 65535, 65535, 65535, 1, &e) != NULL, &e,
                 VLX_ERROR_TOO_LARGE);
  assert_refused(vlx_buffer_new_sized(byte, 1ULL << 32, 1ULL << 32, 1, 1, &e) != NULL, &e,
                 VLX_ERROR_TOO_LARGE);
  assert_refused(vlx_buffer_edit(buffer, buffer, 1, 0, 0, &e), &e, VLX_ERROR_INVALID);
  assert_refused(vlx_buffer_edit(buffer, buffer, G_MAXUINT64, 0, 0, &e), &e, VLX_ERROR_INVALID);
  assert_refused(vlx_buffer_edit(buffer, colors, 0, 0, 0, &e), &e, VLX_ERROR_INVALID);
  assert_refused(vlx_buffer_set_spacing(buffer, 1, 0, 1, &e), &e, VLX_ERROR_INVALID);
  assert_refused(
      vlx_buffer_set_matrix(buffer, (double[16]){1, 1, 0, 0, 2, 2, 0, 0, 0, 0, 1, 0, [15] = 1}, &e),
      &e, VLX_ERROR_INVALID);
  assert_refused(
      vlx_buffer_set_matrix(buffer, (double[16]){1, [5] = 1, [10] = 1, NAN, [15] = 1}, &e), &e,
      VLX_ERROR_INVALID);
  assert_refused(
      vlx_buffer_set_matrix(buffer, (double[16]){1, [5] = 1, [10] = 1, [12] = 7, [15] = 1}, &e), &e,
      VLX_ERROR_INVALID);
  g_assert_false(vlx_buffer_get_oriented(buffer));
}

static void
test_statistics_leave_out_non_finite(void)
{
  g_autoptr(VlxBuffer) buffer = wrap((float[]){NAN, 1, INFINITY, 5}, 4, VLX_ELEMENT_TYPE_FLOAT32);
  g_autoptr(VlxBuffer) nothing = wrap((float[]){NAN}, 1, VLX_ELEMENT_TYPE_FLOAT32);
  double low, high, mean;

  g_object_set(buffer, "value-scale", -2.0, "value-offset", 1.0, NULL);
  g_assert_true(vlx_buffer_get_statistics(buffer, &low, &high, &mean));
  g_assert_true(low == -9 && high == -1 && mean == -5);
  g_assert_false(vlx_buffer_get_statistics(nothing, &low, NULL, NULL));
}

static void
test_statistics_follow_edits(void)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(7);
  g_autoptr(VlxBuffer) buffer = filled_buffer(61, 47, 40, 100);
  const int count = 61 * 47 * 40;

  /* The last round makes more edits than the buffer remembers. */
  for (int round = 0; round < 20; round++) {
    double low, high, mean, sum = 0, least = 255, greatest = 0;
    for (int i = 0; i < (round < 19 ? 2 : 2500); i++) {
      g_autoptr(VlxBuffer) part = filled_buffer(21, 7, 10, g_rand_int(random));
      vlx_buffer_edit(buffer, part, g_rand_int_range(random, 0, 41),
                      g_rand_int_range(random, 0, 41), g_rand_int_range(random, 0, 31), NULL);
    }
    const guint8 *values = address_of(buffer);
    for (int i = 0; i < count; i++) {
      sum += values[i];
      least = MIN(least, values[i]);
      greatest = MAX(greatest, values[i]);
    }
    vlx_buffer_get_statistics(buffer, &low, &high, &mean);
    g_assert_true(low == least && high == greatest && mean == sum / count);
  }
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/buffer/wrapping-copies-once", test_wrapping_copies_once);
  g_test_add_func("/buffer/copies-and-bytes-never-change", test_copies_and_bytes_never_change);
  g_test_add_func("/buffer/edit-is-made-after-the-reader", test_edit_is_made_after_the_reader);
  g_test_add_func("/buffer/reader-does-not-wait", test_reader_does_not_wait_for_another);
  g_test_add_func("/buffer/changed-tells-the-region", test_changed_tells_the_region);
  g_test_add_func("/buffer/edit-goes-by-real-values", test_edit_goes_by_real_values);
  g_test_add_func("/buffer/refusals", test_refusals);
  g_test_add_func("/buffer/statistics-leave-out-non-finite", test_statistics_leave_out_non_finite);
  g_test_add_func("/buffer/statistics-follow-edits", test_statistics_follow_edits);
  return g_test_run();
}
