/* The worker threads that all heavy loops share. */
#pragma once

#include <glib.h>

/* @worker is below vlx_parallel_threads() and is not shared by two calls that run at once within one
 * loop, so it can index scratch memory. */
typedef void (*VlxParallelFunc)(gsize index, guint worker, gpointer data);

/* The processors, or VOLUMEX_THREADS. Fixed for the life of the process. */
guint vlx_parallel_threads(void);

/* Calls @func for each index below @count, handed out in order on demand, and returns when all are
 * done. The caller works too, so loops may nest and may run from several threads at once. */
void vlx_parallel_for(gsize count, VlxParallelFunc func, gpointer data);

/* How often fork() has made this process from the one that first called this. A child, as Python's
 * multiprocessing makes, has none of its parent's threads, and their locks stay held for ever. So
 * whatever keeps a thread, or an open file, notes this number and starts afresh when it changes. */
guint vlx_fork_count(void);

/* A number above 0 and above all earlier ones, from any thread: it names one state of something. */
guint64 vlx_next_serial(void);

/* Marks a function whose plain loops the compiler should also build for AVX2, to be picked when the
 * library loads. ThreadSanitizer cannot run code that early. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__SANITIZE_THREAD__) && \
    !defined(__clang__)
#define VLX_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define VLX_VECTORISED
#endif
