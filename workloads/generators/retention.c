#include "workloads/generators/retention.h"

#include "workloads/generators/search.h"

#include <math.h>
#include <string.h>

/* Measured on KuaiRand-Pure (Chongming Gao et al., CIKM 2022): of the viewings from 25 April 2022
 * on that play anything, the share that reaches each position. */
static const vod_retention_point short_video[] = {{0, 1},      {0.02, 0.81}, {0.05, 0.66},
                                                  {0.1, 0.54}, {0.2, 0.42},  {0.3, 0.36},
                                                  {0.5, 0.29}, {0.75, 0.23}, {1, 0.15}};
/* A made-up shape, not a measured one: some only sample the opening, and most skip the credits. */
static const vod_retention_point film[] = {{0, 1}, {0.05, 0.75}, {0.95, 0.5}, {1, 0.1}};

/* The curve is flat before its first point and after its last. */
static bool take_points(vod_retention *curve, vod_arena *arena, const vod_retention_point *given,
                        size_t count, vod_error *error) {
    curve->edges = (uint32_t)count + 1;
    vod_retention_point *points = VOD_ARENA_NEW(arena, curve->points, count + 2, error);
    if (!points || !VOD_ARENA_NEW(arena, curve->areas, curve->edges, error))
        return false;
    memcpy(points + 1, given, count * sizeof *given);
    points[0] = (vod_retention_point){0, given[0].share};
    points[count + 1] = (vod_retention_point){1, given[count - 1].share};
    double top = 0;
    for (size_t i = 0; i < count; i++)
        top = fmax(top, given[i].share);
    for (uint32_t i = 0; top > 0 && i <= curve->edges; i++)
        points[i].share /= top;
    curve->mean = 0;
    for (uint32_t i = 0; i < curve->edges; i++) {
        curve->mean += (points[i + 1].position - points[i].position) *
                       (points[i].share + points[i + 1].share) / 2;
        curve->areas[i] = curve->mean;
    }
    return true;
}

static bool read_file(vod_retention *curve, vod_arena *arena, const vod_params *options,
                      vod_inputs *inputs, vod_error *error) {
    const char *path = vod_params_text(options, "retention-file");
    vod_retention_point *points = NULL;
    size_t count = 0;
    const bool ok = vod_read_retention(path, options, &points, &count, inputs, error) &&
                    take_points(curve, arena, points, count, error);
    free(points);
    return ok &&
           (curve->mean > 0 || vod_fail(error, "%s: by this curve nobody watches anything", path));
}

bool vod_retention_open(vod_retention *curve, vod_arena *arena, const vod_params *options,
                        vod_inputs *inputs, vod_error *error) {
    const double chance = vod_params_number(options, "abandon");
    const double point = vod_params_number(options, "abandon-point");
    /* The share that an abandoned session plays is Beta(1, shape), with mean 1 / (1 + shape). */
    *curve = (vod_retention){chance, point, 1 / point - 1, .mean = 1 - chance * (1 - point)};
    const bool named = vod_params_given(options, "retention");
    const bool filed = vod_params_given(options, "retention-file");
    if (named + filed + (chance > 0) > 1)
        return vod_misuse(error, "--retention, --retention-file and --abandon each say when peers "
                                 "leave; give one of them");
    if (named && vod_params_is(options, "retention", "film"))
        return take_points(curve, arena, film, VOD_COUNT(film), error);
    if (named)
        return take_points(curve, arena, short_video, VOD_COUNT(short_video), error);
    return !filed || read_file(curve, arena, options, inputs, error);
}

static double abandoned_at(const vod_retention *curve, double level) {
    const double above = level - (1 - curve->abandon_chance);
    return above <= 0 || curve->abandon_chance == 0
               ? 1
               : -expm1(log(above / curve->abandon_chance) / curve->abandon_shape);
}

static double crossing(const vod_retention_point *edge, double level) {
    return edge[0].position + (edge[1].position - edge[0].position) * (level - edge[0].share) /
                                  (edge[1].share - edge[0].share);
}

bool vod_retention_next(const vod_retention *curve, double level, vod_stretch *stretch) {
    uint32_t edge = stretch->next_edge;
    if (!curve->points) {
        *stretch = (vod_stretch){0, abandoned_at(curve, level), 1};
        return edge == 0;
    }
    const vod_retention_point *points = curve->points;
    while (edge < curve->edges && points[edge + 1].share <= level)
        edge++;
    if (edge >= curve->edges)
        return false;
    /* The first edge is flat, and a later stretch begins where the curve rises through the level.
     */
    stretch->from = edge == 0 ? 0 : crossing(points + edge, level);
    while (edge < curve->edges && points[edge + 1].share > level)
        edge++;
    stretch->until = edge == curve->edges ? 1 : crossing(points + edge, level);
    stretch->next_edge = edge + 1;
    return true;
}

double vod_retention_played(const vod_retention *curve, double level) {
    double played = 0;
    for (vod_stretch stretch = {0}; vod_retention_next(curve, level, &stretch);)
        played += stretch.until - stretch.from;
    return played;
}

/* The height of a uniform point under the curve. It draws the curve's height at a position
 * chosen in proportion to that height, and then a uniform share of it. */
double vod_retention_draw_running(const vod_retention *curve, vod_random *random) {
    const double area = vod_random_uniform(random) * curve->mean;
    const double along = vod_random_uniform(random), up = vod_random_uniform(random);
    if (!curve->points) {
        const double stayers = 1 - curve->abandon_chance, shape = curve->abandon_shape;
        return area < stayers
                   ? up * stayers
                   : stayers + up * curve->abandon_chance * pow(along, shape / (shape + 1));
    }
    const vod_retention_point *edge =
        curve->points + vod_search_totals(curve->areas, curve->edges, area);
    const double left = edge[0].share * edge[0].share, right = edge[1].share * edge[1].share;
    return up * sqrt(left + along * (right - left));
}
