#include "cli/options/scenario_file.h"

#include "model/support/units.h"
#include "workloads/readers/cells/text.h"

#include <ctype.h>
#include <ini.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_BYTES = 1 << 22 };
static const char blanks[] = " \t", no_break_space[] = "\xC2\xA0",
                  byte_order_mark[] = "\xEF\xBB\xBF";

const vod_param cli_scenario_options[] = {
    {"scenario", VOD_PARAM_FILE, NULL,
     "read options from an INI file; those on the command line override it"},
    {0}};

typedef struct {
    char *rest; /* the text after the current line */
    char *line;
    int line_number, failed_line;
    bool has_settings;
    vod_params *settings; /* what the file has said so far */
    vod_error *error;
} parser;

/* Whether `text`, which follows a blank, is a comment. "#3" is not. */
static bool is_comment(const char *text) {
    return text[0] == ';' || (text[0] == '#' && strchr(blanks, text[1]));
}

/* inih would drop a setting that shares a section's line. */
static bool check_section(const char *line, vod_error *error) {
    const char *end = line[0] == '[' ? strchr(line, ']') : NULL;
    const char *rest = end ? end + 1 + strspn(end + 1, blanks) : "";
    return !*rest || *rest == ';' || *rest == '#' ||
           vod_misuse(error, "unexpected '%s' after the section's name", rest);
}

/* Text copied from a web page has them for spaces. They stay as they are from the first quote on.
 */
static void replace_no_break_spaces(char *line) {
    const char *from = line;
    for (bool quoted = false; *from; from++) {
        quoted = quoted || *from == '"' || *from == '\'';
        const bool replaced = !quoted && strncmp(from, no_break_space, 2) == 0;
        *line++ = replaced ? ' ' : *from;
        from += replaced;
    }
    *line = '\0';
}

/* inih counts lines only if built to, splits those longer than its buffer (200 bytes by default),
 * and joins indented ones to the line before. So it gets each line unindented and cut to fit, and
 * the value is taken from the whole line. */
static char *next_line(char *buffer, int room, void *context) {
    parser *in = context;
    if (!*in->rest || in->failed_line)
        return NULL;
    char *start = in->rest, *end = start + strcspn(start, "\r\n");
    in->rest = end + (end[0] == '\r' && end[1] == '\n' ? 2 : *end != '\0');
    *end = '\0';
    replace_no_break_spaces(start);
    in->line = start + strspn(start, blanks);
    end = in->line + strlen(in->line);
    while (end > in->line && strchr(blanks, end[-1]))
        end--;
    *end = '\0';
    in->line_number++;
    if (!check_section(in->line, in->error)) {
        in->failed_line = in->line_number;
        return NULL;
    }
    snprintf(buffer, (size_t)room, "%.*s\n", room - 4, in->line);
    return buffer;
}

static size_t length_before_comment(const char *value) {
    size_t length = strcspn(value, blanks);
    for (;;) {
        const size_t word = length + strspn(value + length, blanks);
        if (!value[word] || is_comment(value + word))
            return length;
        length = word + strcspn(value + word, blanks);
    }
}

/* Takes what follows a backslash off `text`; 0 if it is no escape. */
static char unescape(const char **text) {
    static const char written[] = "\\\"ntr", meant[] = "\\\"\n\t\r";
    const char *at = *text, *known = *at ? strchr(written, *at) : NULL;
    if (known) {
        *text += 1;
        return meant[known - written];
    }
    if (at[0] != 'x' || !isxdigit((unsigned char)at[1]) || !isxdigit((unsigned char)at[2]))
        return '\0';
    *text += 3;
    return (char)strtol((const char[]){at[1], at[2], '\0'}, NULL, 16);
}

/* A code page cannot be told from the bytes, and a wrong guess would be stored for good. */
static bool check_encoding(const char *value, vod_error *error) {
    return vod_is_utf8(value) || vod_misuse(error, "this is not UTF-8; save the file as UTF-8");
}

/* Removes, in place, the quotes around a value or the comment after it. */
static bool unquote(char *value, vod_error *error) {
    const char quote = value[0], *from = value + 1;
    if (quote != '"' && quote != '\'') {
        value[is_comment(value) ? 0 : length_before_comment(value)] = '\0';
        return check_encoding(value, error);
    }
    if (!check_encoding(value, error))
        return false;
    while (*from != quote) {
        char next = *from++;
        if (!next)
            return vod_misuse(error, "the value has no closing quote");
        if (next == '\\' && quote == '"' && !(next = unescape(&from)))
            return vod_misuse(error, "unknown escape; write a backslash as \\\\, or use 'single "
                                     "quotes', which keep everything as it is");
        *value++ = next;
    }
    from += 1 + strspn(from + 1, blanks);
    *value = '\0';
    return !*from || *from == ';' || *from == '#' ||
           vod_misuse(error, "unexpected '%s' after the closing quote", from);
}

/* Names are all in lower case, so a file may have them in any. */
static vod_word lower_case(const char *name) {
    vod_word word = {""};
    for (size_t i = 0; name[i] && i + 1 < sizeof word.text; i++)
        word.text[i] = (char)tolower((unsigned char)name[i]);
    return word;
}

static bool take_setting(parser *in, const char *name) {
    char *value = in->line + strcspn(in->line, "=:");
    if (!*value || !*name)
        return vod_misuse(in->error, "expected 'name = value'");
    value += 1 + strspn(value + 1, blanks);
    const vod_param *row = vod_params_find(in->settings, name);
    if (strcmp(name, "scenario") == 0)
        return vod_misuse(in->error, "a scenario cannot include another");
    if (row && !row->repeats && vod_params_given(in->settings, name))
        return vod_misuse(in->error, "%s is set twice", name);
    in->has_settings = true;
    return unquote(value, in->error) && vod_params_set(in->settings, name, value, in->error);
}

/* Sections only arrange a file for its readers. */
static int on_setting(void *context, const char *section, const char *name, const char *cut_value) {
    (void)section;
    (void)cut_value;
    parser *in = context;
    if (name && !take_setting(in, lower_case(name).text))
        in->failed_line = in->line_number;
    return !in->failed_line;
}

/* Ends the text with a terminator. */
static bool decode(const char *bytes, size_t length, vod_text *text, vod_error *error) {
    char *space = vod_text_space(text, length, error);
    if (!space)
        return false;
    memcpy(space, bytes, length);
    if (!vod_text_commit(text, length, true, error))
        return false;
    text->bytes[text->length] = '\0';
    return (!text->undecodable && strlen(text->bytes) == text->length) ||
           vod_misuse(error, "this is not a text file; save the scenario as UTF-8");
}

static bool parse_text(const char *name, parser *in) {
    const int first_fault = ini_parse_stream(next_line, in, on_setting, in);
    const int line = first_fault ? first_fault : in->failed_line;
    if (line < 0)
        return vod_no_memory(in->error);
    if (line > 0 && line != in->failed_line)
        vod_misuse(in->error, "expected 'name = value', a [section] or a # comment");
    if (line > 0)
        return vod_fail_in(in->error, "%s:%d: ", name, line);
    /* As a failed command leaves it; running the defaults instead would look like success. */
    return in->has_settings || vod_misuse(in->error, "%s: it sets no options", name);
}

static bool fill_in(vod_params *options, const vod_params *settings, vod_error *error) {
    const vod_param *row = NULL;
    bool ok = true;
    for (size_t i = 0; ok && (row = vod_params_row(options, i)); i++) {
        const size_t count =
            vod_params_given(options, row->name) ? 0 : vod_params_given(settings, row->name);
        for (size_t j = 0; ok && j < count; j++)
            ok = vod_params_set(options, row->name, vod_params_item(settings, row->name, j), error);
    }
    return ok;
}

bool cli_scenario_parse(const char *name, const char *bytes, size_t length, vod_params *options,
                        vod_error *error) {
    parser in = {.settings = vod_params_copy(options, error), .error = error};
    if (!in.settings)
        return false;
    const vod_param *row = NULL;
    for (size_t i = 0; (row = vod_params_row(options, i)); i++)
        vod_params_unset(in.settings, row->name);
    vod_text text = {0};
    bool ok = decode(bytes, length, &text, error) || vod_fail_in(error, "%s: ", name);
    in.rest = ok ? text.bytes + (strncmp(text.bytes, byte_order_mark, 3) == 0 ? 3 : 0) : NULL;
    ok = ok && parse_text(name, &in) && fill_in(options, in.settings, error);
    vod_text_free(&text);
    vod_params_free(in.settings);
    return ok;
}

bool cli_scenario_apply(vod_params *options, vod_error *error) {
    const char *path = vod_params_text(options, "scenario");
    if (!path)
        return true;
    const char *name = strcmp(path, "-") == 0 ? "standard input" : path;
    vod_buffer bytes = {0};
    const bool ok = vod_buffer_read(&bytes, path, MOST_BYTES, error) &&
                    cli_scenario_parse(name, vod_buffer_text(&bytes), bytes.length, options, error);
    vod_buffer_free(&bytes);
    return ok;
}

static bool needs_quotes(const char *value) {
    bool needed = strchr("\"' ;#", value[0]) || value[length_before_comment(value)] ||
                  strstr(value, no_break_space) || !vod_is_utf8(value);
    for (; *value; value++)
        needed = needed || iscntrl((unsigned char)*value);
    return needed;
}

static void write_setting(vod_buffer *text, const char *name, const char *value) {
    vod_buffer_plain(text, name);
    if (!needs_quotes(value)) {
        vod_buffer_printf(text, " = %s\n", value);
        return;
    }
    vod_buffer_add(text, " = \"");
    for (const bool utf8 = vod_is_utf8(value); *value; value++)
        if (iscntrl((unsigned char)*value) || (!utf8 && (unsigned char)*value >= 0x80))
            vod_buffer_printf(text, "\\x%02x", (unsigned char)*value);
        else
            vod_buffer_printf(text, "%s%c", strchr("\"\\", *value) ? "\\" : "", *value);
    vod_buffer_add(text, "\"\n");
}

static void write_comment(vod_buffer *text, const char *name, const char *value) {
    if (!*value)
        return;
    vod_buffer_printf(text, "# %s: ", name);
    vod_buffer_plain(text, value);
    vod_buffer_add(text, "\n");
}

void cli_scenario_write(const vod_run *run, vod_buffer *text) {
    vod_buffer_printf(text, "# Run %" PRId64 ". Repeat it with: vodemu run --scenario FILE\n",
                      run->id);
    write_comment(text, "status", vod_run_status_name(run->status));
    write_comment(text, "started", run->started_at);
    write_comment(text, "vodemu version", run->version);
    write_comment(text, "input checksum", run->input_checksum);
    if (*run->label && !vod_settings_find(&run->parameters, "label"))
        write_setting(text, "label", run->label);
    for (size_t i = 0; i < run->parameters.count; i++)
        write_setting(text, run->parameters.items[i].name, run->parameters.items[i].value);
}
