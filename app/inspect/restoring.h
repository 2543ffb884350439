/* What there is to see of a picture that is being restored, besides its result. */
#pragma once

#include "app/inspect/field.h"
#include "app/problem/problem.h"
#include "app/settings/settings.h"

/* The picture as it was measured, with NAN in its holes. */
Field *field_of_measured(Problem *problem);
/* All of a content, at most `side` pixels each way. */
Field *field_of_overview(const Problem *content, size_t side);
/* b − Ax: the noise that the result leaves out. NULL on failure. */
Field *field_of_removed(const Problem *problem, const double *x);
/* In the middle of a square. NULL if there is no blur. */
Field *field_of_psf(const Problem *content, const Settings *settings);
