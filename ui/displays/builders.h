/* The functions behind the table of displays, and what they share with the other views. */
#pragma once

#include "ui/displays/input.h"
#include "ui/draw/tile.h"

/* pictures.c */
Tile *build_truth(const DisplayInput *in, int variant);
Tile *build_naive(const DisplayInput *in, int variant);
Tile *build_iterate(const DisplayInput *in, int variant);
Tile *build_phase(const DisplayInput *in, int variant);
Tile *build_extra_layer(const DisplayInput *in, int index);
Tile *build_difference(const DisplayInput *in, int variant);
Tile *build_step(const DisplayInput *in, int variant);
Tile *build_sampling(const DisplayInput *in, int variant);
Tile *build_layer(const DisplayInput *in, int layer);
Tile *build_sorted(const DisplayInput *in, int variant);
/* A picture, or for a signal its waveform. */
Tile *tile_of_field(Field *field, const Problem *problem);

/* restoring.c */
bool problem_is_picture(const Problem *problem);
Tile *build_wipe(const DisplayInput *in, int variant);
Tile *build_removed(const DisplayInput *in, int variant);

/* signals.c */
Tile *build_signal_spectrum(const DisplayInput *in, int variant);
Tile *build_spectrogram(const DisplayInput *in, int layer);
Chart *waveform_chart(const Problem *problem);
/* Further channels take the inks after `ink`. */
void waveform_add(Chart *chart, const Field *field, const char *name, Ink ink);

/* history.c */
enum {
    BY_ITERATION,
    BY_TIME
};
Tile *build_error(const DisplayInput *in, int by);
Tile *build_pcg(const DisplayInput *in, int variant);
Tile *build_objective(const DisplayInput *in, int variant);
Tile *build_step_length(const DisplayInput *in, int variant);
/* A chart with the run's stages and the cursor, wide enough for its ghost too. */
Chart *history_chart(const DisplayInput *in, int by, Axis y);
/* An empty one, which history_make_room then widens for each run. */
Chart *convergence_chart(int by, Axis y);
void history_make_room(Chart *chart, const Run *run);
/* Where a step lies along such a chart: the method's own from 1, and the warm-up's up to 0. */
double history_place(const Run *run, int iteration, int by);
/* `column` is an offset into HistoryRow, of a double. */
void history_add(Series *series, const Run *run, int by, size_t column);
/* A faint series, named after the run and `what`. */
Series *ghost_series(Chart *chart, const Run *ghost, const char *what, SeriesStyle style, Ink ink);

/* spectrum.c */
Tile *build_spectrum(const DisplayInput *in, int variant);
Tile *build_eigenvalues(const DisplayInput *in, int variant);

/* schedule.c */
enum {
    SCHEDULE_FULL,
    SCHEDULE_SMALL
};
/* Its first series has every stage, in order. */
Tile *build_schedule(const DisplayInput *in, int size);

/* method.c */
Tile *build_pcg_residual(const DisplayInput *in, int variant);
Tile *build_huber(const DisplayInput *in, int variant);
Tile *build_choice(const DisplayInput *in, int variant);

/* algorithm.c */
Tile *build_algorithm(const DisplayInput *in, int variant);

#define AWAITING_STEP _("Waiting for the first step…")
#define NO_NEWTON_SYSTEMS _("PDHG is a first-order method: it solves no Newton systems.")
#define ONLY_WARM_UP _("The warm-up takes first-order steps, which solve no Newton system.")
#define NO_TRUTH _("The original is not known for these measurements.")
