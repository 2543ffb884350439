#include "app/base/inputs.h"

#include <fcntl.h>
#include <pthread.h>
#include <sys/stat.h>

struct Inputs {
    GPtrArray *identities;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static GHashTable *holders; /* how many hold each identity */
static bool keeps_all;

/* A deleted file's inode is soon used again, and the time of birth tells the two apart. */
static char *identity_of(const char *path)
{
    struct statx status = {0};
    if (statx(AT_FDCWD, path, 0, STATX_TYPE | STATX_INO | STATX_BTIME, &status) != 0 ||
        !S_ISREG(status.stx_mode))
        return NULL;
    const bool has_birth = status.stx_mask & STATX_BTIME;
    return g_strdup_printf("%u %u %llu %lld %u", status.stx_dev_major, status.stx_dev_minor,
                           status.stx_ino, has_birth ? status.stx_btime.tv_sec : 0,
                           has_birth ? status.stx_btime.tv_nsec : 0);
}

/* Returns how many hold it afterwards. */
static int count_holders(const char *identity, int change)
{
    pthread_mutex_lock(&lock);
    if (!holders)
        holders = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    const int count = GPOINTER_TO_INT(g_hash_table_lookup(holders, identity)) +
                      (keeps_all && change == -1 ? 0 : change);
    if (count > 0)
        g_hash_table_insert(holders, g_strdup(identity), GINT_TO_POINTER(count));
    else
        g_hash_table_remove(holders, identity);
    pthread_mutex_unlock(&lock);
    return count;
}

static void drop_identity(void *identity)
{
    count_holders(identity, -1);
    g_free(identity);
}

Inputs *inputs_new(void)
{
    Inputs *inputs = g_atomic_rc_box_new(Inputs);
    inputs->identities = g_ptr_array_new_with_free_func(drop_identity);
    return inputs;
}

Inputs *inputs_ref(Inputs *inputs)
{
    return g_atomic_rc_box_acquire(inputs);
}

static void clear_inputs(void *inputs)
{
    g_ptr_array_unref(((Inputs *)inputs)->identities);
}

void inputs_unref(Inputs *inputs)
{
    g_atomic_rc_box_release_full(inputs, clear_inputs);
}

void inputs_add(Inputs *inputs, const char *path)
{
    char *identity = identity_of(path);
    if (!identity)
        return;
    count_holders(identity, 1);
    g_ptr_array_add(inputs->identities, identity);
}

void inputs_keep_all(void)
{
    keeps_all = true;
}

void inputs_release(const char *path)
{
    g_autofree char *identity = identity_of(path);
    if (identity)
        count_holders(identity, -G_MAXINT);
}

bool is_an_input(const char *path)
{
    g_autofree char *identity = identity_of(path);
    return identity && count_holders(identity, 0) > 0;
}
