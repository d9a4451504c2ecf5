#pragma once

/* The other headers may be moved or split in any release. Each of them includes this one. */
#ifndef __GI_SCANNER__
#if !defined(VLX_INSIDE) && !defined(VLX_COMPILATION)
#error "Only <volumex.h> can be included directly."
#endif
#endif

#include <gio/gio.h>

G_BEGIN_DECLS

#ifndef __GI_SCANNER__
#define VLX_API __attribute__((visibility("default")))
#elif !defined(VLX_API)
#define VLX_API
#endif

/**
 * VLX_ERROR:
 *
 * The domain of [error@Volumex.Error]. Faults of the file system, and cancellation, come as
 * `G_IO_ERROR` instead.
 */
#define VLX_ERROR (vlx_error_quark())

/**
 * VlxError:
 * @VLX_ERROR_INVALID: The arguments or data given do not fit together.
 * @VLX_ERROR_CORRUPT: A file is damaged, truncated or contradicts itself.
 * @VLX_ERROR_UNSUPPORTED: A format or a feature of it that this build cannot handle.
 * @VLX_ERROR_TOO_LARGE: Past one of the stated limits, or more than the memory can hold.
 * @VLX_ERROR_BACKEND: A rendering back end is missing or has failed.
 *
 * What went wrong. The message names the file and the cause.
 */
typedef enum {
  VLX_ERROR_INVALID,
  VLX_ERROR_CORRUPT,
  VLX_ERROR_UNSUPPORTED,
  VLX_ERROR_TOO_LARGE,
  VLX_ERROR_BACKEND,
} VlxError;

VLX_API GQuark vlx_error_quark(void);
VLX_API void vlx_init(void);

G_END_DECLS
