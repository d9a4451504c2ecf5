/* Changes that libFuzzer's own seldom make: a whole number becomes an extreme one. */
#include <glib.h>

size_t LLVMFuzzerMutate(guint8 *data, size_t size, size_t room);
size_t LLVMFuzzerCustomMutator(guint8 *data, size_t size, size_t room, unsigned seed);

static const char *const extremes[] = {
    "0",
    "1",
    "-1",
    "3",
    "5",
    "16",
    "256",
    "65535",
    "65536",
    "2097152",
    "2147483647",
    "-2147483648",
    "4294967295",
    "4294967296",
    "4611686018427387903",
    "9223372036854775807",
    "3e38",
    "1e-40",
    "1e160",
    "1.7976931348623157e308",
    "-1.7e308",
    "5e-324",
    "nan",
    "inf",
};

static gboolean
is_in_number(guint8 c)
{
  return g_ascii_isdigit(c) || c == '.' || c == '-';
}

static size_t
replace_text(guint8 *data, size_t size, size_t room, size_t start, const char *number)
{
  size_t length = strlen(number);

  while (start < size && !g_ascii_isdigit(data[start]))
    start++;
  size_t end = start;
  while (start > 0 && is_in_number(data[start - 1]))
    start--;
  while (end < size && is_in_number(data[end]))
    end++;
  if (size - (end - start) + length > room)
    return size;
  memmove(data + start + length, data + end, size - end);
  for (size_t i = 0; i < length; i++)
    data[start + i] = number[i];
  return size - (end - start) + length;
}

static void
replace_binary(guint8 *data, size_t size, size_t start, const char *number, guint form)
{
  double real = g_ascii_strtod(number, NULL);
  float single = (float)real;
  gint64 whole = g_ascii_strtoll(number, NULL, 10);
  const void *values[] = {&whole, &whole, &whole, &single, &real};
  const size_t lengths[] = {2, 4, 8, 4, 8};

  start -= start % 2;
  memcpy(data + start, values[form], MIN(lengths[form], size - start));
}

size_t
LLVMFuzzerCustomMutator(guint8 *data, size_t size, size_t room, unsigned seed)
{
  const char *number = extremes[seed / 32 % G_N_ELEMENTS(extremes)];
  guint choice = seed % 32;

  if (size == 0 || choice >= 16)
    return LLVMFuzzerMutate(data, size, room);

  size_t start = seed / 1024 % size;
  if (memchr(data, 0, size) == NULL || choice >= 10)
    return replace_text(data, size, room, start, number);
  replace_binary(data, size, start, number, choice % 5);
  return size;
}
