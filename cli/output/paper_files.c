#include "cli/output/paper_files.h"

#include "cli/output/file.h"
#include "report/charts/svg.h"
#include "report/page.h"

void cli_paper_save(cli_paper_files *out, const char *name, const char *extension,
                    vod_buffer *text) {
    vod_buffer path = {0};
    vod_buffer_printf(&path, "%s/%s.%s", out->folder, name, extension);
    out->ok = out->ok && vod_buffer_check(&path, out->error) &&
              cli_output_save(vod_buffer_text(&path), text, out->error);
    vod_buffer_free(&path);
    vod_buffer_free(text);
}

void cli_paper_figure(cli_paper_files *out, const char *name, vod_chart *chart,
                      const char *caption) {
    vod_buffer svg = {0}, csv = {0};
    vod_chart_svg(chart, &svg);
    cli_paper_save(out, name, "svg", &svg);
    vod_chart_csv(chart, &csv);
    cli_paper_save(out, name, "csv", &csv);
    vod_page_figure(out->html, name, chart, caption);
}
