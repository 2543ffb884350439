/* Recovers a signal that is never negative, and mostly zero, from 64 readings of our own making. */
#include <math.h>
#include <pdncg.h>
#include <stdio.h>

enum {
    N = 256,
    M = 64
};

static double entry(int row, int column)
{
    return cos(0.37 * row * (column + 1) * (column + 1));
}

static void forward(void *data, const double *x, double *readings)
{
    (void)data;
    for (int k = 0; k < M * N; k++)
        readings[k / N] = (k % N ? readings[k / N] : 0) + entry(k / N, k % N) * x[k % N];
}

static void adjoint(void *data, const double *readings, double *x)
{
    (void)data;
    for (int k = 0; k < M * N; k++)
        x[k % N] = (k / N ? x[k % N] : 0) + entry(k / N, k % N) * readings[k / N];
}

int main(void)
{
    double truth[N] = {0}, b[M];
    for (int j = 80; j < 150; j++)
        truth[j] = j < 120 ? 3 : 2;
    forward(NULL, truth, b);

    PdncgError error = {0};
    const PdncgCallbacks callbacks = {sizeof callbacks, 1, N, M, forward, adjoint};
    const PdncgDictionarySpec flat = {sizeof flat, "itv", 1, N};
    const PdncgDictionarySpec sparse = {sizeof sparse, "identity", 1, N};
    const PdncgSettings settings = {sizeof settings, .c = 0.1, .mu = 1e-6};
    PdncgOperator *op = pdncg_operator_from_callbacks(&callbacks, NULL, &error);
    PdncgDictionary *first = pdncg_dictionary_new(&flat, NULL, &error);
    PdncgDictionary *second = pdncg_dictionary_new(&sparse, NULL, &error);
    PdncgProblem *problem = op && first && second ? pdncg_problem_new(op, b, &error) : NULL;
    const bool is_posed = problem && pdncg_problem_add_penalty(problem, first, 1, &error) &&
                          pdncg_problem_add_penalty(problem, second, 0.1, &error) &&
                          pdncg_problem_set_bounds(problem, 0, INFINITY, &error);
    PdncgSolver *solver = is_posed ? pdncg_solver_for(problem, &error) : NULL;
    if (solver && pdncg_solver_start(solver, &settings, false, &error)) {
        while (pdncg_solver_step(solver) == PDNCG_RUNNING)
            continue;
        const PdncgState *state = pdncg_solver_state(solver);
        printf("%s: %.2f %.2f %.2f\n", pdncg_status_name(state->status), state->x[79], state->x[80],
               state->x[120]);
    }
    pdncg_solver_free(solver);
    pdncg_problem_free(problem);
    pdncg_dictionary_free(second);
    pdncg_dictionary_free(first);
    pdncg_operator_free(op);
    if (error.code != PDNCG_OK)
        (void)fprintf(stderr, "%s\n", error.message);
    return error.code != PDNCG_OK;
}
