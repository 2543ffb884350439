#include "app/base/translation.h"

#include "app/base/install-paths.h"

#include <libintl.h>
#include <locale.h>

void translation_start(void)
{
    (void)setlocale(LC_MESSAGES, "");
    bindtextdomain(GETTEXT_PACKAGE, LOCALE_FOLDER);
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
    textdomain(GETTEXT_PACKAGE);
}
