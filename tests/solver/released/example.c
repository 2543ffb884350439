/* Recovers a signal of 256 samples from 64 readings, made by an operator of our own. */
#include <pdncg.h>
#include <stdio.h>
#include <string.h>

#define N 256
#define M 64

static void forward(void *signs, const double *x, double *readings)
{
    memset(readings, 0, M * sizeof *readings);
    for (int k = 0; k < M * N; k++)
        readings[k / N] += ((const int8_t *)signs)[k] * x[k % N];
}

static void adjoint(void *signs, const double *readings, double *x)
{
    memset(x, 0, N * sizeof *x);
    for (int k = 0; k < M * N; k++)
        x[k % N] += ((const int8_t *)signs)[k] * readings[k / N];
}

int main(void)
{
    int8_t signs[M * N];
    double truth[N], b[M];
    for (uint32_t k = 0, random = 1; k < M * N; k++, random = random * 1664525 + 1013904223)
        signs[k] = random >> 31 ? 1 : -1;
    for (int j = 0; j < N; j++)
        truth[j] = j < 80 ? 1 : j < 150 ? 3 : 2;
    forward(signs, truth, b);

    PdncgError error = {0};
    const PdncgCallbacks callbacks = {sizeof callbacks, 1, N, M, forward, adjoint, signs};
    const PdncgDictionarySpec model = {sizeof model, "itv", 1, N};
    const PdncgSettings settings = {sizeof settings, .c = 0.1, .mu = 1e-6};
    PdncgOperator *op = pdncg_operator_from_callbacks(&callbacks, NULL, &error);
    PdncgDictionary *dictionary = op ? pdncg_dictionary_new(&model, NULL, &error) : NULL;
    PdncgSolver *solver = dictionary ? pdncg_solver_new(op, dictionary, b, &error) : NULL;
    if (solver && pdncg_solver_start(solver, &settings, false, &error)) {
        while (pdncg_solver_step(solver) == PDNCG_RUNNING)
            continue;
        const PdncgState *state = pdncg_solver_state(solver);
        printf("%s: %.2f %.2f %.2f\n", pdncg_status_name(state->status), state->x[79], state->x[80],
               state->x[150]);
    }
    pdncg_solver_free(solver);
    pdncg_dictionary_free(dictionary);
    pdncg_operator_free(op);
    if (error.code != PDNCG_OK)
        (void)fprintf(stderr, "%s\n", error.message);
    return error.code != PDNCG_OK;
}
