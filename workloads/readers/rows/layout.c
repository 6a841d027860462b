#include "workloads/readers/rows/layout.h"

#include "model/support/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void vod_layout_free(vod_layout *layout) {
    vod_names_free(layout->dialect.keys);
    free(layout->dialect.pattern);
    free(layout->names);
    *layout = (vod_layout){.schema = layout->schema, .options = layout->options};
}

bool vod_layout_name_columns(vod_layout *layout, const vod_cell *names, uint32_t count,
                             vod_error *error) {
    layout->width = count;
    layout->names = vod_alloc(count, sizeof *layout->names, error);
    for (uint32_t i = 0; layout->names && i < count; i++)
        layout->names[i] = vod_cell_label(names[i]);
    return layout->names != NULL;
}

const char *vod_layout_option(const vod_layout *layout, const char *name) {
    const char *text = layout->options && name ? vod_params_text(layout->options, name) : NULL;
    return text && strcmp(text, "auto") != 0 ? text : NULL;
}

bool vod_layout_reads(const vod_layout *layout, uint32_t index) {
    for (vod_role role = 0; role < VOD_ROLES; role++)
        if (layout->columns[role].index == index)
            return true;
    return false;
}

bool vod_layout_counts(const vod_layout *layout, const vod_cursor *row) {
    if (!vod_layout_has(layout, VOD_ROLE_EVENT))
        return true;
    const vod_cell cell =
        vod_cell_trim(vod_cursor_cell(row, layout->columns[VOD_ROLE_EVENT].index));
    for (const char *event = layout->events.text; *event; event += *event == '|') {
        const size_t length = strcspn(event, "|");
        if (length == cell.length && strncasecmp(event, cell.text, length) == 0)
            return true;
        event += length;
    }
    return false;
}

bool vod_layout_has_urls(const vod_layout *layout) {
    const uint32_t video = layout->columns[VOD_ROLE_VIDEO].index;
    return layout->names && video < layout->width && vod_name_is_url(layout->names[video].text);
}

VOD_PRINTF(2, 3) static void add(vod_phrase *phrase, const char *format, ...) {
    const size_t length = strlen(phrase->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(phrase->text + length, sizeof phrase->text - length, format, arguments);
    va_end(arguments);
}

/* A column's name if --columns and a shell can take it and no other has it, else its number. */
static void add_column(const vod_layout *layout, uint32_t index, bool for_option,
                       vod_phrase *text) {
    const char *name = layout->names ? layout->names[index].text : "";
    bool usable = name[0] && !(for_option && (strpbrk(name, ",=:'") || vod_is_digit(name[0])));
    for (uint32_t i = 0; usable && i < layout->width; i++)
        usable = i == index || strcmp(name, layout->names[i].text) != 0;
    if (usable)
        add(text, "%s", name);
    else
        add(text, "%s%u", for_option ? "" : "column ", index + 1);
}

static vod_phrase as_option(const vod_layout *layout, const vod_phrase *mapping) {
    vod_phrase option = {""};
    const char *quote = "";
    for (const char *at = mapping->text; *at; at++)
        if (!vod_is_letter(*at) && !vod_is_digit(*at) && !strchr("=,:_-.", *at))
            quote = "'";
    add(&option, "--%s %s%s%s", layout->schema->columns_option, quote, mapping->text, quote);
    return option;
}

vod_phrase vod_layout_spell(const vod_layout *layout, unsigned roles, const char *unit) {
    vod_phrase mapping = {""};
    for (vod_role role = 0; role < VOD_ROLES; role++) {
        const vod_column *column = &layout->columns[role];
        if (column->index == VOD_NONE)
            continue;
        add(&mapping, "%s%s=", mapping.text[0] ? "," : "", vod_role_name(role));
        add_column(layout, column->index, true, &mapping);
        if (role == VOD_ROLE_EVENT)
            add(&mapping, ":%s", layout->events.text);
        else if (roles >> role & 1 && !column->unit_stated && !column->worded)
            add(&mapping, ":%s", unit);
        else if (column->unit_stated)
            add(&mapping, ":%s", column->unit->name);
    }
    return as_option(layout, &mapping);
}

vod_phrase vod_layout_spell_addition(const vod_layout *layout, vod_role role, uint32_t index) {
    vod_phrase mapping = {""};
    const char *given = vod_layout_option(layout, layout->schema->columns_option);
    add(&mapping, "%s%s%s=", given ? given : "", given ? "," : "", vod_role_name(role));
    add_column(layout, index, true, &mapping);
    return as_option(layout, &mapping);
}

vod_phrase vod_layout_advise(const vod_layout *layout, unsigned roles) {
    const vod_phrase option = vod_layout_spell(layout, roles, "ms");
    vod_phrase advice = {""};
    if (strcmp(option.text, vod_layout_spell(layout, 0, NULL).text) != 0)
        add(&advice, "; for milliseconds pass %s", option.text);
    return advice;
}

bool vod_layout_offer(const vod_layout *layout, const vod_layout *other, vod_error *error) {
    return vod_fail(error, "%s; choose with %s or %s", error->message,
                    vod_layout_spell(layout, 0, NULL).text, vod_layout_spell(other, 0, NULL).text);
}

static const char *format_in_words(const vod_layout *layout) {
    if (layout->format->syntax != VOD_SYNTAX_DELIMITED)
        return layout->format->words;
    const char separator = layout->dialect.separator;
    return separator == ','    ? "comma-separated text"
           : separator == ';'  ? "semicolon-separated text"
           : separator == '\t' ? "tab-separated text"
           : separator == ' '  ? "space-separated text"
           : separator == '|'  ? "pipe-separated text"
           : separator == ':'  ? "text separated by '::'"
                               : "one column";
}

static const char *unit_in_words(const vod_layout *layout, vod_role role) {
    const vod_column *column = &layout->columns[role];
    if (role == VOD_ROLE_EVENT)
        return layout->events.text;
    if (!column->worded)
        return column->unit ? column->unit->name : NULL;
    if (!vod_role_is_moment(role))
        return column->unit && column->unit->factor == VOD_HOUR ? "h:mm[:ss]" : "[h:]mm:ss";
    if (role == VOD_ROLE_TIME && layout->dateless)
        return "time of day";
    return layout->order == VOD_DAY_FIRST     ? "dates, day first"
           : layout->order == VOD_MONTH_FIRST ? "dates, month first"
           : layout->order == VOD_YEAR_FIRST  ? "dates, year first"
                                              : "dates";
}

vod_phrase vod_layout_describe(const vod_layout *layout) {
    vod_phrase text = {""};
    add(&text, "%s%s", format_in_words(layout),
        layout->mark == VOD_MARK_COMMA ? " with decimal commas" : "");
    if (layout->dialect.rows_key.text[0])
        add(&text, " under '%s'", layout->dialect.rows_key.text);
    const char *gap = ": ";
    for (vod_role role = 0; role < VOD_ROLES; role++) {
        if (!vod_layout_has(layout, role))
            continue;
        add(&text, "%s%s = ", gap, vod_role_name(role));
        add_column(layout, layout->columns[role].index, false, &text);
        const char *unit = unit_in_words(layout, role);
        if (unit)
            add(&text, " (%s%s)", unit,
                role == VOD_ROLE_TIME && layout->zoneless ? ", taken as UTC" : "");
        gap = ", ";
    }
    return text;
}
