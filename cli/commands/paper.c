/* vodemu paper */
#include "cli/command.h"
#include "cli/output/file.h"
#include "cli/output/paper_page.h"
#include "cli/output/paper_table.h"
#include "cli/output/terminal.h"
#include "model/support/memory.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

static const vod_param paper_options[] = {
    {"out", VOD_PARAM_OUTPUT, "paper", "folder for index.html and the SVG and CSV files",
     .choices = "DIR"},
    {"seeds", VOD_PARAM_INTEGER, "20", "draws of the large system, for Table I", .min = 1,
     .max = 1e5},
    {"seed", VOD_PARAM_INTEGER, "1", "the first of them, and that of the graphs", .max = 1e15},
    {"graphs", VOD_PARAM_INTEGER, "100", "draws of the links, for the single-video curves",
     .min = 1, .max = 1e7},
    {"iterations", VOD_PARAM_INTEGER, "1000", "most iterations in the convergence plots", .min = 1,
     .max = 1e9},
    {0}};

/* Makes every folder on the way to the file. */
static bool make_folders(char *path, vod_error *error) {
    bool ok = true;
    for (char *slash = strchr(path + 1, '/'); ok && slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        ok = mkdir(path, 0777) == 0 || errno == EEXIST ||
             vod_fail(error, "cannot make the folder %s: %s", path, strerror(errno));
        *slash = '/';
    }
    return ok;
}

static bool compute(vod_findings *findings, vod_error *error) {
    cli_note("Table I (seeds: %u)", findings->seeds);
    if (!vod_findings_table(findings, error))
        return false;
    cli_note("single-video curves (graphs: %u)", findings->graphs);
    if (!vod_findings_curves(findings, error))
        return false;
    cli_note("convergence of the two solvers (iterations: at most %u)", findings->iterations);
    if (!vod_findings_races(findings, error))
        return false;
    cli_note("fill between caches, stripes and coding");
    return vod_extensions_compute(&findings->extensions, findings->seed, error);
}

static bool run(const cli_arguments *arguments, vod_error *error) {
    const vod_params *options = arguments->options;
    const char *folder = vod_params_text(options, "out");
    if (!*folder || strcmp(folder, "-") == 0)
        return vod_misuse(error, "--out needs the name of a folder");
    vod_findings *findings = vod_alloc(1, sizeof *findings, error);
    if (!findings)
        return false;
    findings->seed = (uint64_t)vod_params_integer(options, "seed");
    findings->seeds = (uint32_t)vod_params_integer(options, "seeds");
    findings->graphs = (uint32_t)vod_params_integer(options, "graphs");
    findings->iterations = (uint32_t)vod_params_integer(options, "iterations");
    vod_buffer path = {0};
    cli_output page = {0};
    vod_buffer_printf(&path, "%s%sindex.html", folder,
                      folder[strlen(folder) - 1] == '/' ? "" : "/");
    const bool ok = vod_buffer_check(&path, error) && make_folders(path.bytes, error) &&
                    cli_output_open(&page, path.bytes, error) && compute(findings, error) &&
                    cli_paper_write(findings, folder, &page.text, error) &&
                    cli_output_commit(&page, error) &&
                    cli_paper_table_print(findings, cli_format_of(options), error);
    if (ok)
        cli_note("the figures, and why the published table differs, are in %s", path.bytes);
    cli_output_discard(&page);
    vod_buffer_free(&path);
    vod_findings_close(findings);
    free(findings);
    return ok;
}

const cli_command cli_paper_command = {
    .name = "paper",
    .summary = "compute the table and figures of Yang and Hajek's paper afresh",
    .details =
        "Prints Table I, in peers served, beside the published figures. Writes it and every\n"
        "result figure as CSV, SVG and one HTML page, replacing files of the same names.",
    .example = "vodemu paper --out paper\n"
               "vodemu paper --out quick --seeds 2 --graphs 5 --iterations 50",
    .groups = (const cli_group[]){{"Options", paper_options}, {NULL, cli_format_options}, {0}},
    .run = run,
};
