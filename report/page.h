/* A self-contained HTML page. Call these in the page's order; each appends to `html` and escapes
 * its texts. One vod_buffer_check at the end is enough. */
#ifndef VODEMU_REPORT_PAGE_H
#define VODEMU_REPORT_PAGE_H

#include "report/charts/chart.h"

void vod_page_begin(vod_buffer *html, const char *title, const char *subtitle);
void vod_page_end(vod_buffer *html);

void vod_page_section(vod_buffer *html, const char *heading);
void vod_page_text(vod_buffer *html, const char *paragraph);
/* <tag class="class_name">text</tag>; the class may be NULL. */
void vod_page_element(vod_buffer *html, const char *tag, const char *class_name, const char *text);
/* The same with formatted text, all of which is escaped. */
void vod_page_printf(vod_buffer *html, const char *tag, const char *class_name, const char *format,
                     ...) VOD_PRINTF(4, 5);

/* `headings` ends with NULL. A row starts with its name; numbers are set to the right. */
void vod_page_table(vod_buffer *html, const char *const *headings);
void vod_page_row(vod_buffer *html, const char *name, bool best);
void vod_page_cell(vod_buffer *html, const char *text);
/* With "± margin" unless that is NaN. `unit` follows the digits: "" or "%". */
void vod_page_number(vod_buffer *html, double value, double margin, int decimals, const char *unit);
void vod_page_table_end(vod_buffer *html);

/* An interactive chart, with its SVG for readers without scripts. `id` is unique on the page and
 * names the saved file. The caption may be NULL. Frees the chart. */
void vod_page_figure(vod_buffer *html, const char *id, vod_chart *chart, const char *caption);

#endif
