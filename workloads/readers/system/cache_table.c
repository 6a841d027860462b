#include "workloads/readers/system/cache_table.h"

#include "model/support/memory.h"
#include "workloads/readers/rows/table.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static const vod_schema schema = {"cache_table", "cache,capacity,bandwidth,fill_rate,parent", NULL,
                                  VOD_ROLE_BIT(CACHE), VOD_ROLE_BIT(CACHE)};

typedef enum { CAPACITY, BANDWIDTH, FILL_RATE, PARENT, FIELDS } field;
static const char *const field_names[] = {"capacity", "bandwidth", "fill_rate", "parent"};

typedef struct {
    vod_cache_table caches;
    vod_names *parents; /* a row's parent is one of these until every row is in */
    uint64_t *lines;
    size_t row_room, line_room;
    uint32_t columns[FIELDS];
} cache_file;

/* A misspelt column would lift a limit in silence, so none may be left over. */
static bool find_columns(cache_file *file, const vod_table *table, vod_error *error) {
    const vod_layout *layout = &table->layout;
    for (uint32_t i = 0; i < layout->width; i++) {
        const vod_label key = vod_name_key(layout->names[i].text);
        if (vod_layout_reads(layout, i) || (i == 0 && !key.text[0]))
            continue;
        field one = 0;
        while (one < FIELDS && strcmp(key.text, vod_name_key(field_names[one]).text) != 0)
            one++;
        if (one == FIELDS || file->columns[one] != VOD_NONE)
            return vod_fail(error, "%s: the column '%s' is %s; the columns are %s", table->name,
                            layout->names[i].text, one == FIELDS ? "unknown" : "repeated",
                            schema.header);
        file->columns[one] = i;
    }
    return true;
}

static bool read_rate(vod_cell cell, field which, double *bytes_per_second, vod_error *error) {
    const vod_label text = vod_cell_label(cell);
    double bits = 0;
    if (strcasecmp(text.text, "unlimited") == 0)
        bits = INFINITY;
    else if (text.text[0] && (!vod_parse_bitrate(text.text, &bits) || bits < 1))
        return vod_fail(error, "the %s '%s' is not a positive rate such as 2.5Gbit/s, or unlimited",
                        field_names[which], text.text);
    *bytes_per_second = bits / 8;
    return true;
}

static bool read_row(cache_file *file, vod_table *table, vod_cache_row *row, vod_error *error) {
    vod_cell cells[FIELDS];
    for (field one = 0; one < FIELDS; one++)
        cells[one] = vod_cursor_cell(&table->row, file->columns[one]);
    const vod_label capacity = vod_cell_label(cells[CAPACITY]);
    *row = (vod_cache_row){.has_capacity = capacity.text[0] != '\0', .parent = VOD_NONE};
    if (row->has_capacity && !vod_parse_amount(capacity.text, &row->capacity))
        return vod_fail(error, "the capacity '%s' is not an amount such as 100, 2%% or 1.5TB",
                        capacity.text);
    if (!read_rate(cells[BANDWIDTH], BANDWIDTH, &row->bandwidth, error) ||
        !read_rate(cells[FILL_RATE], FILL_RATE, &row->fill_rate, error))
        return false;
    if (vod_cell_trim(cells[PARENT]).length == 0)
        return true;
    const char *fault = vod_cell_id(&cells[PARENT], &table->id);
    return fault ? vod_fail(error, "the parent %s", fault)
                 : vod_names_add(file->parents, cells[PARENT].text, cells[PARENT].length,
                                 &row->parent, error);
}

static bool take_row(vod_table *table, void *context, vod_error *error) {
    cache_file *file = context;
    vod_cache_table *caches = &file->caches;
    const uint32_t count = vod_names_count(caches->names);
    vod_cache_row row;
    vod_cell id;
    uint32_t number = 0;
    if (!file->lines &&
        (!find_columns(file, table, error) || !VOD_RESERVE(file->lines, file->line_room, 1, error)))
        return false;
    if (!read_row(file, table, &row, error) || !vod_table_id(table, VOD_ROLE_CACHE, &id, error))
        return vod_table_reject(table, error);
    if (!vod_names_add(caches->names, id.text, id.length, &number, error) ||
        !VOD_RESERVE(caches->rows, file->row_room, count + 1, error) ||
        !VOD_RESERVE(file->lines, file->line_room, count + 1, error))
        return false;
    if (number < count)
        return vod_table_check(table, VOD_ROLE_CACHE, "is listed twice", error) ||
               vod_table_locate(table, error);
    caches->rows[number] = row;
    file->lines[number] = table->row.line;
    return true;
}

static bool link_parents(cache_file *file, const char *path, vod_error *error) {
    const vod_names *names = file->caches.names;
    vod_cache_row *rows = file->caches.rows;
    const uint32_t count = vod_names_count(names);
    for (uint32_t i = 0; i < count; i++) {
        if (rows[i].parent == VOD_NONE)
            continue;
        const char *parent = vod_names_text(file->parents, rows[i].parent);
        rows[i].parent = vod_names_find(names, parent, strlen(parent));
        if (rows[i].parent == VOD_NONE)
            return vod_fail(
                error,
                "%s:%" PRIu64
                ": the parent '%s' has no row; add one, or leave the cell empty for the server",
                path, file->lines[i], parent);
    }
    for (uint32_t i = 0; i < count; i++) {
        uint32_t above = rows[i].parent;
        for (uint32_t steps = 0;
             above != VOD_NONE && above != i && steps < vod_names_count(file->parents); steps++)
            above = rows[above].parent;
        if (above == i)
            return vod_fail(
                error,
                "%s:%" PRIu64
                ": the cache '%s' is its own ancestor; leave the top one's parent empty",
                path, file->lines[i], vod_names_text(names, i));
    }
    return true;
}

bool vod_read_cache_table(const char *path, const vod_params *options, vod_cache_table *caches,
                          vod_inputs *inputs, vod_error *error) {
    cache_file file = {{vod_names_create(error)},
                       vod_names_create(error),
                       .columns = {VOD_NONE, VOD_NONE, VOD_NONE, VOD_NONE}};
    const vod_table_job job = {&schema, &file, take_row};
    const bool ok = file.caches.names && file.parents &&
                    vod_table_read(path, &job, options, inputs, error) &&
                    link_parents(&file, path, error);
    if (!ok)
        vod_cache_table_free(&file.caches);
    *caches = file.caches;
    vod_names_free(file.parents);
    free(file.lines);
    return ok;
}

void vod_cache_table_free(vod_cache_table *caches) {
    vod_names_free(caches->names);
    free(caches->rows);
    *caches = (vod_cache_table){0};
}
