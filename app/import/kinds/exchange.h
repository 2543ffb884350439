/* What a Data Exchange file says of its scan. */
#pragma once

#include "app/formats/data-file.h"

/* The array of this name, such as "theta", beside the data; or NULL. */
const Array *exchange_array(const DataFile *file, const char *name);
/* Whether it has data that cannot be read. If so, the error says why. */
bool exchange_is_unreadable(const DataFile *file, GError **error);

/* The number at a place under process/acquisition, such as "rotation.rotation_step"; or NULL. */
const Array *exchange_setting(const DataFile *file, const char *name);

/* The axis that the attribute `axes` gives this name, or a longer one such as theta_dark. The
 * array's rank if there is none. */
size_t exchange_axis(const Array *array, const char *name);
