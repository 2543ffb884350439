#include "core/eigenvalues.h"

#include <cblas.h>
#include <lapacke.h>
#include <pthread.h>

enum {
    WORK_PER_ROW = 66 /* LAPACK's block size and two */
};

/* The serial build hands out its buffers with no lock, so its calls take turns. The other builds
 * are held to one thread, since their pools would fight the team: the pthread build keeps that
 * count for the process, and the OpenMP build for each calling thread. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int callers;
static int threads_before;

static void enter_blas(void)
{
    pthread_mutex_lock(&lock);
    const int kind = openblas_get_parallel();
    if (kind == OPENBLAS_SEQUENTIAL)
        return;
    if (callers++ == 0)
        threads_before = openblas_get_num_threads();
    /* Setting the count would restart a pool that the program has shut down. */
    if (kind == OPENBLAS_OPENMP || threads_before != 1)
        openblas_set_num_threads(1);
    pthread_mutex_unlock(&lock);
}

static void leave_blas(void)
{
    if (openblas_get_parallel() != OPENBLAS_SEQUENTIAL) {
        pthread_mutex_lock(&lock);
        if (--callers == 0 && threads_before != 1)
            openblas_set_num_threads(threads_before);
    }
    pthread_mutex_unlock(&lock);
}

bool eigenvalues_find(size_t n, double *matrix, double *metric, bool vectors, double *values,
                      PdncgError *error)
{
    Arena arena = {0};
    const lapack_int size = (lapack_int)n;
    const char job = vectors ? 'V' : 'N';
    double *work = ARENA_NEW(&arena, double, WORK_PER_ROW *n);
    if (!work)
        return fail_memory(error);
    enter_blas();
    const lapack_int info =
        metric ? LAPACKE_dsygv_work(LAPACK_COL_MAJOR, 1, job, 'L', size, matrix, size, metric, size,
                                    values, work, WORK_PER_ROW * size)
               : LAPACKE_dsyev_work(LAPACK_COL_MAJOR, job, 'L', size, matrix, size, values, work,
                                    WORK_PER_ROW * size);
    leave_blas();
    arena_clear(&arena);
    return info == 0 || fail(error, PDNCG_ERROR_NUMERIC,
                             "LAPACK could not find the eigenvalues (code %d)", (int)info);
}
