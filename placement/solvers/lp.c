#include "placement/solvers/lp.h"

#include "model/support/units.h"
#include "placement/solvers/paper_dynamics.h"
#include "placement/solvers/pdhg.h"
#include "placement/solvers/repair.h"
#include "placement/solvers/trim_fill.h"

#include <stdio.h>
#include <string.h>

static void prefer_stored(vod_program *program) {
    if (program->stored && (vod_program_stays(program) ||
                            program->stored_served >= program->result.served * (1 - 1e-12))) {
        memcpy(program->fractions, program->stored, program->pair_count * sizeof *program->stored);
        program->result.served = program->stored_served;
    }
}

static bool improve(vod_program *program, vod_error *error) {
    if (program->all_bytes <= 0)
        program->result.bound = 0;
    if (vod_program_stays(program))
        return true;
    vod_warm_start_recall(program);
    if (!(program->options->paper ? vod_paper_dynamics_solve : vod_pdhg_solve)(program, error) ||
        !vod_warm_start_remember(program, error))
        return false;
    if (!vod_program_stays(program) && program->options->cost == 0) {
        if (!vod_trim_fill(program, error))
            return false;
        program->result.served = vod_program_served(program, program->fractions);
    }
    prefer_stored(program);
    return true;
}

/* Goes on from the best placement without limits on bandwidth, if they keep it from serving what
 * it holds. The bound without them still holds. */
static bool fit_bandwidth(vod_program *program, vod_error *error) {
    vod_arena *arena = &program->arena;
    if (!VOD_ARENA_NEW(arena, program->router, 1, error) ||
        !vod_router_open(program->router, arena, program->view, program->demand, error))
        return false;
    const double served = vod_program_served(program, program->fractions);
    if (!program->router->overflows)
        return true;
    program->result.served = VOD_MAX(served, 0);
    if (served < 0)
        memset(program->fractions, 0, program->pair_count * sizeof *program->fractions);
    if (program->stored)
        program->stored_served = vod_program_served(program, program->stored);
    prefer_stored(program);
    if (!vod_program_report(program, 0, program->router->most)) {
        vod_warm_start_recall(program);
        if (!vod_pdhg_solve(program, error))
            return false;
    }
    prefer_stored(program);
    return true;
}

static bool write_target(const vod_program *program, vod_placement *target, vod_error *error) {
    for (uint32_t i = 0; i < program->pair_count; i++)
        if (program->fractions[i] > 0 &&
            !vod_placement_set(target, program->pairs[i].cache, program->pairs[i].video,
                               program->fractions[i], error))
            return false;
    return true;
}

static bool solve(const vod_view *view, const vod_demand *demand, const vod_lp_part *part,
                  const vod_lp_options *options, vod_placement *target, vod_lp_result *result,
                  vod_error *error) {
    vod_program program;
    const bool ok =
        vod_program_open(&program, view, demand, part, options, error) &&
        improve(&program, error) &&
        (!view->cache_bandwidth || part || program.rows == 0 || fit_bandwidth(&program, error)) &&
        (!target || write_target(&program, target, error));
    *result = program.result;
    vod_arena_free(&program.arena);
    return ok;
}

static bool find_overflow(const vod_view *view, const vod_demand *demand,
                          const vod_placement *placement, bool *overflows, vod_error *error) {
    vod_arena arena = {0};
    vod_router router = {0};
    const bool ok = vod_router_open(&router, &arena, view, demand, error);
    if (ok)
        vod_router_carry(&router, placement);
    *overflows = router.overflows;
    vod_arena_free(&arena);
    return ok;
}

/* Leaves `target` empty unless solving the part closes the gap. */
static bool solve_part(const vod_repair *repair, const vod_lp_options *options,
                       vod_placement *target, vod_lp_result *result, vod_error *error) {
    const vod_view *view = repair->view;
    bool ok = vod_placement_assign(target, view->stored, error), overflows = false;
    for (uint32_t i = 0; ok && i < repair->demand.videos; i++)
        ok = vod_placement_set_everywhere(target, repair->part.videos[i], 0, error);
    vod_lp_result own;
    if (!ok || !solve(view, &repair->demand, &repair->part, options, target, &own, error) ||
        (view->cache_bandwidth &&
         !find_overflow(view, repair->audit.demand, target, &overflows, error)))
        return false;
    *result = vod_repair_result(repair, target);
    result->iterations = own.iterations;
    result->proven = !overflows && vod_lp_gap(*result) <= options->gap;
    if (!result->proven)
        vod_placement_clear(target);
    return true;
}

bool vod_lp_solve(const vod_view *view, const vod_demand *demand, const vod_lp_options *options,
                  vod_placement *target, vod_lp_result *result, vod_error *error) {
    vod_lp_options filled = *options;
    filled.gap = options->gap > 0 ? options->gap : VOD_LP_GAP;
    filled.iterations = options->iterations > 0 ? options->iterations : VOD_LP_ITERATIONS;
    *result = (vod_lp_result){0};
    vod_repair repair;
    bool ok = vod_repair_open(&repair, view, demand, &filled, error) &&
              (!repair.part.videos || solve_part(&repair, &filled, target, result, error));
    vod_repair_close(&repair);
    if (ok && !result->proven) {
        const uint32_t spent = result->iterations;
        ok = solve(view, demand, NULL, &filled, target, result, error);
        result->iterations += spent;
    }
    result->bound = VOD_MAX(result->bound, result->served);
    result->proven = vod_lp_gap(*result) <= filled.gap;
    return ok;
}

bool vod_lp_note(vod_lp_record *all, const vod_lp_options *options, vod_lp_result result,
                 vod_notes *notes, vod_error *error) {
    *all = (vod_lp_record){VOD_MAX(all->widest_gap, vod_lp_gap(result)), all->plans + 1,
                           all->unproven + !result.proven, all->iterations + result.iterations};
    char when[128] = "";
    if (all->plans > 1)
        snprintf(when, sizeof when, " in %s of %s plans", vod_format_grouped(all->unproven, 0).text,
                 vod_format_grouped(all->plans, 0).text);
    return vod_notes_put(notes, "gap", all->widest_gap, "", error) &&
           vod_notes_put(notes, "iterations", all->iterations, "", error) &&
           (all->unproven == 0 ||
            vod_notes_printf(notes, "iteration_limit", all->unproven, error,
                             "warning: the solver reached its limit of %u iterations%s and proved "
                             "a gap of %.3g%%, not %.3g%%; raise iterations= or gap=",
                             options->iterations, when, 100 * all->widest_gap, 100 * options->gap));
}

bool vod_lp_parse_gap(const char *text, double *gap, vod_error *error) {
    vod_amount amount = {0};
    if (!vod_parse_amount(text, &amount) || amount.unit == VOD_AMOUNT_BYTES ||
        amount.value < 0.999e-9 || amount.value >= 1)
        return vod_misuse(error,
                          "gap must be a share such as 0.1%% or 0.001, from 1e-9 to below 1, "
                          "not '%s'",
                          text);
    *gap = amount.value;
    return true;
}

bool vod_lp_read_params(const vod_params *params, vod_lp_options *options, vod_error *error) {
    options->iterations = (uint32_t)vod_params_integer(params, "iterations");
    return vod_lp_parse_gap(vod_params_text(params, "gap"), &options->gap, error);
}
