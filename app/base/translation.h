#pragma once

/* Has gettext speak the user's language, in UTF-8. It leaves the rest of the locale alone. */
void translation_start(void);
