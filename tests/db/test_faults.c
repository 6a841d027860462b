/* Kills the writer, or fills the disk, at one write after another, and fails SQLite's
 * allocations likewise. What was stored must stay, and the new run be whole or absent. */
#include "model/support/memory.h"
#include "tests/db/sample.h"

#include <errno.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

enum { ROWS = 40 };

/* A fault strikes when its count runs down to zero, and stays. Negative is never. */
static long writes_left = -1, allocations_left = -1;
static bool deadly;
static sqlite3_mem_methods allocator;

static bool strikes(long *left) {
    if (*left > 0)
        --*left;
    return *left == 0;
}

/* A dying writer gets half of its bytes out. A full disk still takes bytes where a file has some.
 */
static ssize_t faulty_pwrite(int descriptor, const void *bytes, size_t length, off64_t offset) {
    if (!strikes(&writes_left))
        return pwrite64(descriptor, bytes, length, offset);
    if (deadly && pwrite64(descriptor, bytes, length / 2, offset) >= 0)
        raise(SIGKILL);
    if (offset + (off64_t)length <= lseek64(descriptor, 0, SEEK_END))
        return pwrite64(descriptor, bytes, length, offset);
    errno = ENOSPC;
    return -1;
}

static ssize_t faulty_write(int descriptor, const void *bytes, size_t length) {
    return faulty_pwrite(descriptor, bytes, length, lseek64(descriptor, 0, SEEK_CUR));
}

/* Removing the journal is the commit. */
static int faulty_unlink(const char *path) {
    if (deadly && strikes(&writes_left))
        raise(SIGKILL);
    return unlink(path);
}

static void *faulty_malloc(int bytes) {
    return strikes(&allocations_left) ? NULL : allocator.xMalloc(bytes);
}

static void *faulty_realloc(void *old, int bytes) {
    return strikes(&allocations_left) ? NULL : allocator.xRealloc(old, bytes);
}

static int install_faults(void **state) {
    (void)state;
    sqlite3_config(SQLITE_CONFIG_GETMALLOC, &allocator);
    sqlite3_mem_methods faulty = allocator;
    faulty.xMalloc = faulty_malloc;
    faulty.xRealloc = faulty_realloc;
    sqlite3_config(SQLITE_CONFIG_MALLOC, &faulty);
    /* Which of these SQLite calls depends on how it was built. */
    sqlite3_vfs *vfs = sqlite3_vfs_find(NULL);
    vfs->xSetSystemCall(vfs, "pwrite64", (sqlite3_syscall_ptr)faulty_pwrite);
    vfs->xSetSystemCall(vfs, "pwrite", (sqlite3_syscall_ptr)faulty_pwrite);
    vfs->xSetSystemCall(vfs, "write", (sqlite3_syscall_ptr)faulty_write);
    return vfs->xSetSystemCall(vfs, "unlink", (sqlite3_syscall_ptr)faulty_unlink);
}

/* With a cache so small that pages reach the file before the commit, as a large run's do. */
static bool open_and_store(const char *path, vod_run *run, vod_error *error) {
    vod_db *db = vod_db_open(path, VOD_DB_WRITE, error);
    const bool ok =
        db && vod_db_execute(db, "PRAGMA cache_size = 12", error) && vod_db_store(db, run, error);
    vod_db_close(db);
    return ok;
}

static test_path prepare(size_t earlier) {
    const test_path path = fresh_path("faults.db");
    if (earlier) {
        vod_db *db = must_open(path.text, VOD_DB_WRITE);
        store_sample(db, "earlier", ROWS);
        vod_db_close(db);
    }
    return path;
}

/* A reader is the first to meet the wreck. */
static void require_sound(const char *path, size_t earlier, bool stored) {
    vod_db *db = must_open(path, VOD_DB_READ);
    assert_int_equal(run_count(db), earlier + stored);
    if (earlier)
        require_sample(db, 1, "earlier", ROWS);
    if (stored)
        require_sample(db, VOD_DB_LATEST, "new", ROWS);
    vod_db_close(db);
    require(raw_integer(path, "SELECT integrity_check = 'ok' FROM pragma_integrity_check"));
}

static bool survives(const char *path, vod_run *run, long writes) {
    const pid_t child = fork();
    require(child >= 0);
    if (child == 0) {
        vod_error error;
        deadly = true;
        writes_left = writes;
        _exit(open_and_store(path, run, &error) ? 0 : 1);
    }
    int status = 0;
    require(waitpid(child, &status, 0) == child);
    require(status == 0 || (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL));
    return status == 0;
}

static bool finds_room(const char *path, vod_run *run, long writes) {
    vod_error error;
    writes_left = writes;
    const bool stored = open_and_store(path, run, &error);
    writes_left = -1;
    if (!stored)
        require_error(false, "the disk is full");
    return stored;
}

/* Into a file that has a run, each attempt after the last one's wreck; or into a new file. */
static void try_writes(bool (*attempt)(const char *, vod_run *, long), size_t earlier, long step) {
    vod_run run = sample_run("new", ROWS);
    const test_path path = prepare(earlier);
    long writes = 1;
    for (bool stored = false; !stored; writes += step) {
        if (!earlier)
            prepare(0);
        stored = attempt(path.text, &run, writes);
        require_sound(path.text, earlier, stored);
    }
    require(writes > 20);
    vod_run_free(&run);
}

TEST(killed_at_any_write) {
    try_writes(survives, 1, 1);
    try_writes(survives, 0, 7);
}

TEST(disk_full_at_any_write) {
    try_writes(finds_room, 1, 4);
    try_writes(finds_room, 0, 7);
}

static bool store_new(vod_db *db, vod_error *error) {
    vod_run run = sample_run("new", ROWS);
    const bool ok = vod_db_store(db, &run, error);
    vod_run_free(&run);
    return ok;
}

static bool load_first(vod_db *db, vod_error *error) {
    vod_run run;
    const bool ok = vod_db_load(db, 1, &run, error);
    require(!ok || strcmp(run.results[3].caches[ROWS - 1].cache, "Zürich 39") == 0);
    vod_run_free(&run);
    return ok;
}

TEST(out_of_memory_at_any_allocation) {
    bool (*const actions[])(vod_db *, vod_error *) = {load_first, store_new};
    const test_path path = prepare(1);
    vod_db *db = must_open(path.text, VOD_DB_WRITE);
    for (size_t i = 0; i < VOD_COUNT(actions); i++) {
        long allocations = 1;
        for (bool ok = false; !ok; allocations += 1 + allocations / 20) {
            vod_error error;
            allocations_left = allocations;
            ok = actions[i](db, &error);
            allocations_left = -1;
            if (!ok)
                require_error(false, "out of memory");
            assert_int_equal(run_count(db), 1 + (ok && actions[i] == store_new));
        }
        require(allocations > 20);
    }
    vod_db_close(db);
    require_sound(path.text, 1, true);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(killed_at_any_write),
                                       cmocka_unit_test(disk_full_at_any_write),
                                       cmocka_unit_test(out_of_memory_at_any_allocation)};
    return cmocka_run_group_tests(tests, install_faults, NULL);
}
