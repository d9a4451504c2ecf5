#include "base/vlx-locale-config.h"

#include <glib/gi18n-lib.h>

/* Done on loading, since no call has to come before the first message. */
__attribute__((constructor)) static void
bind_text_domain(void)
{
  bindtextdomain(GETTEXT_PACKAGE, VLX_LOCALE_DIR);
  bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
}
