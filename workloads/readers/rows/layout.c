#include "workloads/readers/rows/layout.h"

#include "model/support/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const vod_format_entry vod_formats[VOD_FORMATS] = {
    [VOD_FORMAT_AUTO] = {"auto"},
    [VOD_FORMAT_DELIMITED] = {"delimited"},
    [VOD_FORMAT_JSONL] = {"jsonl", "JSON objects"},
    [VOD_FORMAT_ORACLE_GENERAL] = {"oracleGeneral"},
    [VOD_FORMAT_WEBCACHESIM] = {"webcachesim", "'time id size' rows", ' ', "time=1,video=2,size=3"},
    [VOD_FORMAT_IDS] = {"ids", "one id a line, one second apart", '\n', "video=1"},
    [VOD_FORMAT_RATINGS] = {"ratings", "ratings in the MovieLens layout", 0,
                            "time=4,peer=1,video=2"},
    [VOD_FORMAT_UMASS] = {"umass", "a UMass YouTube trace", ' ', "time=1,peer=3,video=5"},
    [VOD_FORMAT_COMMON_LOG] = {"common-log", "an nginx or Apache log", ' ', NULL,
                               "time client method url status bytes"},
    [VOD_FORMAT_CLOUDFRONT] = {"cloudfront", "a CloudFront or W3C log"},
    [VOD_FORMAT_SQUID] = {"squid", "a Squid log", ' ', NULL,
                          "time elapsed client status bytes method url"}};

vod_format vod_format_chosen(const vod_params *options) {
    for (vod_format format = 0; options && format < VOD_FORMATS; format++)
        if (vod_params_is(options, "trace-format", vod_formats[format].name))
            return format;
    return VOD_FORMAT_AUTO;
}

void vod_layout_free(vod_layout *layout) {
    vod_names_free(layout->dialect.keys);
    free(layout->names);
    *layout = (vod_layout){.schema = layout->schema, .options = layout->options};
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

vod_phrase vod_layout_spell(const vod_layout *layout, unsigned roles, const char *unit) {
    vod_phrase mapping = {""}, option = {""};
    for (vod_role role = 0; role < VOD_ROLES; role++) {
        const vod_column *column = &layout->columns[role];
        if (column->index == VOD_NONE)
            continue;
        add(&mapping, "%s%s=", mapping.text[0] ? "," : "", vod_role_name(role));
        add_column(layout, column->index, true, &mapping);
        if (roles >> role & 1 && !column->unit_stated && !column->worded)
            add(&mapping, ":%s", unit);
        else if (column->unit_stated)
            add(&mapping, ":%s", column->unit->name);
    }
    const char *quote = "";
    for (const char *at = mapping.text; *at; at++)
        if (!vod_is_letter(*at) && !vod_is_digit(*at) && !strchr("=,:_-.", *at))
            quote = "'";
    add(&option, "--%s %s%s%s", layout->schema->columns_option, quote, mapping.text, quote);
    return option;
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
    if (vod_formats[layout->format].words)
        return vod_formats[layout->format].words;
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
