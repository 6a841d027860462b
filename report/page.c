#include "report/page.h"

#include "model/support/asset.h"
#include "model/support/units.h"
#include "report/charts/svg.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

extern const vod_asset vod_report_assets[];

static void add_assets(vod_buffer *html, const char *extension) {
    for (const vod_asset *asset = vod_report_assets; asset->name; asset++)
        if (strcmp(strrchr(asset->name, '.'), extension) == 0)
            vod_buffer_add(html, asset->text);
}

void vod_page_element(vod_buffer *html, const char *tag, const char *class_name, const char *text) {
    if (class_name)
        vod_buffer_printf(html, "<%s class=\"%s\">", tag, class_name);
    else
        vod_buffer_printf(html, "<%s>", tag);
    vod_buffer_xml(html, text);
    vod_buffer_printf(html, "</%s>", tag);
}

void vod_page_printf(vod_buffer *html, const char *tag, const char *class_name, const char *format,
                     ...) {
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    const bool ok = vasprintf(&text, format, arguments) >= 0;
    va_end(arguments);
    html->failed |= !ok;
    if (!ok)
        return;
    vod_page_element(html, tag, class_name, text);
    free(text);
}

void vod_page_begin(vod_buffer *html, const char *title, const char *subtitle) {
    /* The policy forbids every request but the live page's to its own server. */
    vod_buffer_add(html,
                   "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                   "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                   "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
                   "script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; "
                   "connect-src 'self'; base-uri 'none'; form-action 'none'\">\n"
                   "<link rel=\"icon\" href=\"data:,\">\n");
    vod_page_element(html, "title", NULL, title);
    vod_buffer_add(html, "\n<style>\n");
    add_assets(html, ".css");
    vod_buffer_add(html, "</style>\n</head>\n<body>\n<main>\n<header>");
    vod_page_element(html, "p", "brand", "vodemu");
    vod_page_element(html, "h1", NULL, title);
    vod_page_element(html, "p", "subtitle", subtitle ? subtitle : "");
    vod_buffer_add(html, "</header>\n");
}

void vod_page_end(vod_buffer *html) {
    vod_buffer_add(html, "</main>\n<script>\n\"use strict\";\n");
    add_assets(html, ".js");
    vod_buffer_add(html, "</script>\n</body>\n</html>\n");
}

void vod_page_section(vod_buffer *html, const char *heading) {
    vod_page_element(html, "h2", NULL, heading);
    vod_buffer_add(html, "\n");
}

void vod_page_text(vod_buffer *html, const char *paragraph) {
    vod_page_element(html, "p", NULL, paragraph);
    vod_buffer_add(html, "\n");
}

void vod_page_table(vod_buffer *html, const char *const *headings) {
    vod_buffer_add(html, "<div class=\"table\"><table>\n<thead><tr>");
    for (; *headings; headings++)
        vod_page_element(html, "th", NULL, *headings);
    vod_buffer_add(html, "</thead><tbody>");
}

/* HTML lets a row end where the next begins. */
void vod_page_row(vod_buffer *html, const char *name, bool best) {
    vod_buffer_add(html, best ? "\n<tr class=\"best\">" : "\n<tr>");
    vod_page_element(html, "th", NULL, name);
}

void vod_page_cell(vod_buffer *html, const char *text) {
    vod_page_element(html, "td", NULL, text);
}

void vod_page_number(vod_buffer *html, double value, double margin, int decimals,
                     const char *unit) {
    vod_buffer_add(html, "<td class=\"number\">");
    if (!isfinite(value)) {
        vod_buffer_add(html, "–</td>");
        return;
    }
    vod_buffer_add(html, vod_format_grouped(value, decimals).text);
    vod_buffer_xml(html, unit);
    if (isfinite(margin))
        vod_buffer_printf(html, " <small>± %s</small>", vod_format_grouped(margin, decimals).text);
    vod_buffer_add(html, "</td>");
}

void vod_page_table_end(vod_buffer *html) {
    vod_buffer_add(html, "\n</tbody></table></div>\n");
}

void vod_page_figure(vod_buffer *html, const char *id, vod_chart *chart, const char *caption) {
    vod_buffer_add(html, "<figure id=\"");
    vod_buffer_xml(html, id);
    vod_buffer_add(html, "\">\n<div class=\"chart\">");
    vod_chart_svg(chart, html);
    vod_buffer_add(html, "</div>\n<script type=\"application/json\">");
    vod_chart_json(chart, html);
    vod_buffer_add(html, "</script>\n");
    vod_page_element(html, "figcaption", NULL, caption ? caption : "");
    vod_buffer_add(html, "\n</figure>\n");
    vod_chart_free(chart);
}
