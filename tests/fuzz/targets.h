/* The parsers, each as a function that aborts if bytes make it break a promise. */
#pragma once

#include <glib.h>

typedef struct {
  const char *name;                 /* also of its folders of seeds and findings */
  gboolean (*parse)(GBytes *input); /* whether the input was accepted */
} FuzzTarget;

/* Ends with a NULL name. */
extern const FuzzTarget fuzz_targets[];

/* Also runs what the parser left for the main context. */
gboolean fuzz_run(const FuzzTarget *target, const guint8 *data, gsize size);

/* What libFuzzer calls. VOLUMEX_FUZZ_TARGET names the target. */
int LLVMFuzzerTestOneInput(const guint8 *data, size_t size);
