#include "vlx-common.h"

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
