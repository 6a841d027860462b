#include "workloads/readers/system/retention_file.h"

#include "model/support/memory.h"
#include "workloads/readers/rows/table.h"

#include <string.h>

/* Each generated session walks the whole curve. */
enum { MOST_POINTS = 10000 };

typedef struct {
    vod_retention_point *points;
    size_t count, room;
} curve_file;

/* The column's name may give the percent sign for all its cells: `Video position (%)`. */
static const char *read_share(const vod_table *table, vod_role role, double *share) {
    const vod_layout *layout = &table->layout;
    const bool percent = layout->names && strchr(vod_layout_name(layout, role), '%');
    const char *fault = vod_read_share(vod_table_cell(table, role), percent, share);
    return fault ? fault : *share < 0 ? "is negative" : NULL;
}

static bool take_point(vod_table *table, void *context, vod_error *error) {
    curve_file *file = context;
    vod_retention_point point = {0};
    const char *fault = read_share(table, VOD_ROLE_PROGRESS, &point.position);
    if (!fault && point.position > 1)
        fault = "is past the end; give shares of the video, from 0 to 1 or from 0% to 100%";
    if (!fault && file->count > 0 && point.position < file->points[file->count - 1].position)
        fault = "is before that of the row above; sort the rows by position";
    if (!vod_table_check(table, VOD_ROLE_PROGRESS, fault, error) ||
        !vod_table_check(table, VOD_ROLE_FRACTION,
                         read_share(table, VOD_ROLE_FRACTION, &point.share), error))
        return vod_table_reject(table, error);
    if (file->count == MOST_POINTS)
        return vod_fail(error, "a curve has at most %d points; leave some out", MOST_POINTS) ||
               vod_table_locate(table, error);
    if (!VOD_RESERVE(file->points, file->room, file->count + 1, error))
        return false;
    file->points[file->count++] = point;
    return true;
}

bool vod_read_retention(const char *path, const vod_params *options, vod_retention_point **points,
                        size_t *count, vod_inputs *inputs, vod_error *error) {
    curve_file file = {0};
    const vod_table_job job = {&vod_retention_schema, &file, take_point};
    const bool ok = vod_table_read(path, &job, options, inputs, error);
    *points = file.points;
    *count = file.count;
    return ok && (file.count >= 2 || vod_fail(error, "%s: a curve needs at least two rows", path));
}
