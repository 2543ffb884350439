/* Files that are being written. Each is named after its writer, so that those which a killed
 * program left can be told from those of a program that still runs. */
#pragma once

/* Makes an empty file in the folder. NULL on failure, with errno set. */
char *temporary_new(const char *folder, int mode);

/* Removes those that were left in the folder. A process looks into each folder once. */
void temporaries_remove_abandoned(const char *folder);
