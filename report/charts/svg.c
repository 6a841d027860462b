#include "report/charts/svg.h"

#include "report/charts/svg_bars.h"
#include "report/charts/svg_parts.h"
#include "report/charts/svg_plot.h"

/* The height is known only once all is drawn, so the body is drawn first. */
void vod_chart_svg(const vod_chart *chart, vod_buffer *svg) {
    if ((svg->failed |= chart->failed))
        return;
    vod_buffer body = {0};
    double y = 8;
    if (chart->title) {
        vod_buffer_add(&body, "<g font-size=\"15\" font-weight=\"600\" fill=\"#1b2430\">");
        vod_svg_text(&body, VOD_SVG_MARGIN, y + 19, "start", chart->title, VOD_SVG_WIDTH * 0.8);
        vod_buffer_add(&body, "</g>\n");
        y += 28;
    }
    y = vod_svg_legend(chart, &body, y);
    y = chart->category_count ? vod_svg_bars(chart, &body, y) : vod_svg_plot(chart, &body, y);
    vod_buffer_printf(svg,
                      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%.0f\" "
                      "viewBox=\"0 0 %d %.0f\" role=\"img\" font-size=\"13\" fill=\"#414b58\" "
                      "font-family=\"Helvetica, Arial, sans-serif\">\n<title>",
                      VOD_SVG_WIDTH, y + 10, VOD_SVG_WIDTH, y + 10);
    vod_buffer_xml(svg, chart->title ? chart->title : "Chart");
    vod_buffer_add(svg,
                   "</title>\n<rect width=\"100%\" height=\"100%\" rx=\"8\" fill=\"#fff\"/>\n");
    vod_buffer_append(svg, body.bytes, body.length);
    vod_buffer_add(svg, "</svg>\n");
    svg->failed |= body.failed;
    vod_buffer_free(&body);
}
