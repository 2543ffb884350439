#include "app/base/translation.h"

#include "app/base/install-paths.h"

#include <libintl.h>
#include <locale.h>
#include <stdlib.h>

void translation_start(void)
{
    (void)setlocale(LC_MESSAGES, "");
    /* With this a translator can try a catalogue without installing it. */
    const char *folder = getenv("TEXTDOMAINDIR");
    bindtextdomain(GETTEXT_PACKAGE, folder && *folder ? folder : LOCALE_FOLDER);
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
    textdomain(GETTEXT_PACKAGE);
}
