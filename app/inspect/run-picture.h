/* The unknown as something to look at: grey, colour, or the magnitude of a complex picture. Any
 * other number of channels stand side by side. The range is that of the truth, if there is one. */
#pragma once

#include "app/inspect/field.h"
#include "app/solving/run.h"

/* Where they can, these share the values of their argument. */
Field *field_of_truth(Problem *problem);
Field *field_of_iterate(const Problem *problem, Iterate *iterate);
Field *field_of_result(Run *run);
/* Takes `x`, from g_malloc. */
Field *field_of_unknown(const Problem *problem, double *x);

/* Of a complex picture's first channel: its angles, with lengths that grow with its magnitude. */
Field *field_of_phase(const Problem *problem, const double *x);

/* One range for every region and iterate of a picture that is being restored. */
void field_take_picture_range(Field *field, const Problem *problem);

/* At most `side` pixels each way; of a signal, its outline. */
Field *run_thumbnail(Run *run, size_t side);
