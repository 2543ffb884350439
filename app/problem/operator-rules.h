/* What each operator takes when a measurement is simulated. It all follows from PdncgOperatorInfo,
 * so an operator that is new in the library needs nothing here. */
#pragma once

#include "app/base/error.h"

/* Whether it has a matrix or blocks, to be filled at random. */
bool operator_has_random_entries(const PdncgOperatorInfo *info);
/* Whether a pattern or a brush chooses among outputs that lie on the picture's grid. */
bool operator_has_mask(const PdncgOperatorInfo *info);
/* Whether its first output is the sum of all pixels. */
bool operator_has_constant_row(const PdncgOperatorInfo *info);
/* Whether the sampling setting of that name changes what is measured. */
bool operator_takes_setting(const PdncgOperatorInfo *info, const char *setting);
/* Whether a choice of the `pattern` setting can be used with an operator. */
bool pattern_suits(const char *pattern, const char *operator_name);
