#include "base/vlx-common.h"

#include "vlx-version.h"

/**
 * vlx_error_quark:
 *
 * Gets the domain of [error@Volumex.Error].
 *
 * Returns: the domain
 */
GQuark
vlx_error_quark(void)
{
  return g_quark_from_static_string("vlx-error-quark");
}

/**
 * vlx_get_version:
 * @major: (out) (optional): the first number
 * @minor: (out) (optional): the second
 * @micro: (out) (optional): the third
 *
 * Gets the version of the library that is running, which may be later than the one that the program
 * was compiled against.
 */
void
vlx_get_version(guint *major, guint *minor, guint *micro)
{
  if (major != NULL)
    *major = VLX_MAJOR_VERSION;
  if (minor != NULL)
    *minor = VLX_MINOR_VERSION;
  if (micro != NULL)
    *micro = VLX_MICRO_VERSION;
}
