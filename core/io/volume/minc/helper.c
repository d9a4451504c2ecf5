/* volumex-minc-helper: reads a MINC 2 file with HDF5, for the library; see vlx-minc-protocol.h.
 *
 * HDF5 loads some 30 other libraries and trusts its files, so it is kept out of the application.
 * The process serves one file and ends, and so closes only what a loop opens. */
#define _GNU_SOURCE /* for open_memstream() */
#include "vlx-minc-protocol.h"

#include <hdf5.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/resource.h>

#define MAX_RANK 16
#define MAX_TEXT 1024
#define SMALL_SLAB ((hsize_t)1 << 20) /* bytes that are read at once, if the chunks allow it */
#define LARGE_SLAB ((hsize_t)64 << 20)
#define CHUNK_CACHE ((size_t)256 << 20)
#define MOST_MEMORY ((rlim_t)8 << 30) /* besides the file's own bytes */

typedef struct {
  const char *name, *path;
  hid_t dataset, type; /* the type in memory */
  int rank;
  hsize_t sizes[MAX_RANK], chunk[MAX_RANK];

  /* What was read last: a run of indices of one dimension, with all of the faster ones. */
  char *slab;
  hsize_t slab_offset, slab_bytes;
} Variable;

#define IMAGE(name)                 \
  {                                 \
    name, "/minc-2.0/image/0/" name \
  }
#define DIMENSION(name)                \
  {                                    \
    name, "/minc-2.0/dimensions/" name \
  }

static Variable variables[] = {
    IMAGE("image"),          IMAGE("image-min"),      IMAGE("image-max"),
    DIMENSION("xspace"),     DIMENSION("yspace"),     DIMENSION("zspace"),
    DIMENSION("xfrequency"), DIMENSION("yfrequency"), DIMENSION("zfrequency"),
};

#define N_VARIABLES (sizeof variables / sizeof *variables)

static void
print_text(FILE *out, hid_t attribute, hid_t type)
{
  char fixed[MAX_TEXT + 1] = {0}, *text = fixed;
  hid_t wanted = H5Tcopy(type);

  if (H5Tis_variable_str(type) > 0) {
    H5Aread(attribute, wanted, (void *)&text);
  } else {
    H5Tset_size(wanted, MAX_TEXT);
    H5Aread(attribute, wanted, fixed);
  }
  if (text != NULL)
    fprintf(out, "%.*s", (int)MIN(strcspn(text, "\r\n"), MAX_TEXT), text);
  if (text != fixed)
    H5free_memory(text);
  H5Tclose(wanted);
}

static void
print_attribute(FILE *out, const Variable *self, const char *name)
{
  hid_t attribute = H5Aopen(self->dataset, name, H5P_DEFAULT);
  hid_t type = H5Aget_type(attribute), space = H5Aget_space(attribute);
  hssize_t count = H5Sget_simple_extent_npoints(space);
  double numbers[3];

  if (attribute < 0)
    return;
  fprintf(out, "%s:%s=", self->name, name);
  if (H5Tget_class(type) == H5T_STRING && count == 1)
    print_text(out, attribute, type);
  else if (count <= 3 && H5Aread(attribute, H5T_NATIVE_DOUBLE, numbers) >= 0)
    for (hssize_t i = 0; i < count; i++)
      fprintf(out, " %.17g", numbers[i]);
  fputc('\n', out);
  H5Sclose(space);
  H5Tclose(type);
  H5Aclose(attribute);
}

/* A volume of labels has an enumeration for its type. */
static void
describe_image_type(FILE *out, Variable *self)
{
  hid_t stored = H5Dget_type(self->dataset);
  bool is_enum = H5Tget_class(stored) == H5T_ENUM;
  hid_t number = is_enum ? H5Tget_super(stored) : stored;
  H5T_class_t class = H5Tget_class(number);

  self->type = H5Tget_native_type(stored, H5T_DIR_ASCEND);
  fprintf(out, "%simage:type=%s%zu\n", is_enum ? "image:labels=1\n" : "",
          class == H5T_FLOAT                    ? "float"
          : class != H5T_INTEGER                ? "other"
          : H5Tget_sign(number) == H5T_SGN_NONE ? "uint"
                                                : "int",
          8 * H5Tget_size(self->type));
}

/* Data that is said to lie in other files is not looked for. */
static bool
open_variable(hid_t file, Variable *self)
{
  self->dataset = H5Dopen2(file, self->path, H5P_DEFAULT);
  self->type = H5T_NATIVE_DOUBLE;

  hid_t creation = H5Dget_create_plist(self->dataset), space = H5Dget_space(self->dataset);
  self->rank = H5Sget_simple_extent_ndims(space);
  if (self->rank < 0 || self->rank > MAX_RANK || H5Pget_external_count(creation) != 0 ||
      H5Pget_layout(creation) == H5D_VIRTUAL) {
    self->dataset = H5I_INVALID_HID;
    return false;
  }
  H5Sget_simple_extent_dims(space, self->sizes, NULL);
  H5Pget_chunk(creation, MAX_RANK, self->chunk);
  return true;
}

/* Where a chunk reaches into several slabs, it must be kept from one to the next. */
static void
keep_large_chunks(hid_t file, Variable *self)
{
  double bytes = (double)H5Tget_size(self->type) * (double)self->chunk[0];

  for (int d = 1; d < self->rank; d++)
    bytes *= (double)self->sizes[d];
  if (bytes <= LARGE_SLAB)
    return;

  hid_t access = H5Pcreate(H5P_DATASET_ACCESS);
  H5Pset_chunk_cache(access, 65521, CHUNK_CACHE, 1);
  H5Dclose(self->dataset);
  self->dataset = H5Dopen2(file, self->path, access);
}

static void
describe(FILE *out, hid_t file)
{
  static const char *const attributes[] = {
      "dimorder", "valid_range", "valid_min", "valid_max", "complete",
      "start",    "step",        "units",     "spacing",   "direction_cosines"};

  for (size_t i = 0; i < N_VARIABLES; i++) {
    Variable *self = &variables[i];
    if (!open_variable(file, self))
      continue;
    for (size_t a = 0; a < sizeof attributes / sizeof *attributes; a++)
      print_attribute(out, self, attributes[a]);
    fprintf(out, "%s:sizes=", self->name);
    for (int d = 0; d < self->rank; d++)
      fprintf(out, " %llu", (unsigned long long)self->sizes[d]);
    fputc('\n', out);
  }
  if (variables[0].dataset < 0) {
    fprintf(out, "fault=%s\n", H5Lexists(file, "minc-2.0", H5P_DEFAULT) == 0 ? "other" : "damaged");
    return;
  }
  describe_image_type(out, &variables[0]);
  keep_large_chunks(file, &variables[0]);
}

/* Reads the slab that holds the byte at @offset. It is as thick as whole chunks, so that each is
 * decompressed once. */
static bool
read_slab(Variable *self, hsize_t offset)
{
  hsize_t start[MAX_RANK] = {0}, count[MAX_RANK], step[MAX_RANK], total = H5Tget_size(self->type);

  for (int d = self->rank; d-- > 0;) {
    step[d] = total;
    count[d] = self->sizes[d];
    if (__builtin_mul_overflow(total, self->sizes[d], &total))
      return false;
  }
  if (offset >= total)
    return false;
  self->slab_offset = 0;
  self->slab_bytes = total;
  for (int d = 0; d < self->rank; d++) {
    hsize_t thickness = MAX(self->chunk[d], 1);
    bool fits = step[d] <= LARGE_SLAB / thickness;
    thickness = fits ? thickness * MAX(SMALL_SLAB / (thickness * step[d]), 1) : 1;
    start[d] = (offset - self->slab_offset) / step[d] / thickness * thickness;
    count[d] = MIN(thickness, self->sizes[d] - start[d]);
    self->slab_offset += start[d] * step[d];
    self->slab_bytes = count[d] * step[d];
    if (fits)
      break;
  }

  char *slab = realloc(self->slab, self->slab_bytes);
  if (slab == NULL)
    return false;
  self->slab = slab;

  hid_t in_file = H5Dget_space(self->dataset),
        in_memory = H5Screate_simple(self->rank, count, NULL);
  if (self->rank > 0)
    H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start, NULL, count, NULL);
  bool ok = H5Dread(self->dataset, self->type, in_memory, in_file, H5P_DEFAULT, slab) >= 0;
  H5Sclose(in_memory);
  H5Sclose(in_file);
  return ok;
}

static bool
answer(const VlxMincRequest *request, char *out)
{
  Variable *self = NULL;

  for (size_t i = 0; i < N_VARIABLES; i++)
    if (strncmp(variables[i].name, request->variable, sizeof request->variable) == 0)
      self = &variables[i];
  if (self == NULL || self->dataset < 0 || request->size > VLX_MINC_MAX_REQUEST)
    return false;
  for (hsize_t done = 0, now; done < request->size; done += now) {
    hsize_t offset = request->offset + done;
    if (offset - self->slab_offset >= self->slab_bytes && !read_slab(self, offset)) {
      self->slab_bytes = 0;
      return false;
    }
    now = MIN(request->size - done, self->slab_offset + self->slab_bytes - offset);
    memcpy(out + done, self->slab + (offset - self->slab_offset), now);
  }
  return true;
}

static void
limit_memory(rlim_t bytes)
{
#ifndef VLX_SANITIZED /* the sanitizers reserve terabytes */
  struct rlimit limit = {0};

  getrlimit(RLIMIT_DATA, &limit);
  limit.rlim_cur = MIN(bytes, limit.rlim_cur);
  setrlimit(RLIMIT_DATA, &limit);
#endif
}

static hid_t
open_sent_file(void)
{
  hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  uint64_t size = 0;
  char *bytes = fread(&size, sizeof size, 1, stdin) == 1 ? malloc(size) : NULL;
  bool ok = bytes != NULL && fread(bytes, 1, size, stdin) == size &&
            H5Pset_fapl_core(access, SMALL_SLAB, false) >= 0 &&
            H5Pset_file_image(access, bytes, size) >= 0;

  free(bytes);
  limit_memory(MOST_MEMORY + 3 * size);
  /* HDF5 wants a name, and one that no file has. */
  return ok ? H5Fopen("/dev/null/minc", H5F_ACC_RDONLY, access) : H5I_INVALID_HID;
}

static bool
send_header(hid_t file)
{
  char *text = NULL;
  size_t length = 0;
  FILE *out = open_memstream(&text, &length);

  if (out == NULL)
    return false;
  if (file >= 0)
    describe(out, file);
  else
    fputs("fault=damaged\n", out);
  fclose(out);
  fwrite(&(uint64_t){length}, sizeof(uint64_t), 1, stdout);
  fwrite(text, 1, length, stdout);
  free(text);
  return fflush(stdout) == 0;
}

int
main(int argc, char **argv)
{
  static char reply[1 + VLX_MINC_MAX_REQUEST];

  /* A core dump would put a patient's data on the disk. */
  setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
  setenv("HDF5_USE_FILE_LOCKING", "FALSE", true); /* which fails on many network drives */
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  H5PLset_loading_state(0);
  H5Lunregister(H5L_TYPE_EXTERNAL);
  if (argc > 1)
    limit_memory(MOST_MEMORY);
  if (!send_header(argc > 1 ? H5Fopen(argv[1], H5F_ACC_RDONLY, H5P_DEFAULT) : open_sent_file()))
    return 1;
  for (VlxMincRequest request; fread(&request, sizeof request, 1, stdin) == 1;) {
    reply[0] = answer(&request, reply + 1);
    if (fwrite(reply, reply[0] ? 1 + request.size : 1, 1, stdout) != 1 || fflush(stdout) != 0)
      return 1;
  }
  return 0;
}
