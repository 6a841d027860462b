#include "placement/policy_list.h"

#include "model/support/memory.h"
#include "model/support/suggest.h"
#include "placement/hosts/planner_host.h"
#include "placement/hosts/reactive_host.h"
#include "placement/plugin.h"
#include "placement/registry.h"

#include <string.h>

static bool find_type(vod_policy_spec *spec, const char *name, vod_error *error) {
    if (strchr(name, '/') || strstr(name, ".so")) {
        spec->plugin_path = vod_strdup(name, error);
        spec->type = &spec->plugin_type;
        return spec->plugin_path && vod_plugin_open(name, &spec->plugin, &spec->plugin_type, error);
    }
    vod_suggestion nearest = {.typed = name};
    for (size_t i = 0; (spec->type = vod_policy_at(i)); i++) {
        if (strcmp(spec->type->name, name) == 0)
            return true;
        vod_suggest(&nearest, spec->type->name);
    }
    if (nearest.best)
        return vod_misuse(error, "unknown policy '%s'; did you mean '%s'?", name, nearest.best);
    return vod_misuse(error, "unknown policy '%s'; 'vodemu policies' lists them", name);
}

/* Takes `text` apart. */
static bool parse_one(vod_policy_spec *spec, char *text, vod_error *error) {
    spec->text = vod_strdup(text, error);
    char *parameters = strchr(text, ':');
    if (parameters)
        *parameters++ = '\0';
    if (!spec->text || !find_type(spec, text, error))
        return false;
    const vod_param *tables[] = {spec->type->params ? spec->type->params : (const vod_param[]){{0}},
                                 spec->type->planner ? vod_planner_params : vod_reactive_params,
                                 NULL};
    spec->params = vod_params_create(tables, error);
    return spec->params && (vod_params_set_fields(spec->params, parameters, error) ||
                            vod_fail_in(error, "policy %s: ", spec->text));
}

static bool add_policy(vod_policy_list *list, char *text, vod_error *error) {
    text += strspn(text, " ");
    for (size_t length = strlen(text); length > 0 && text[length - 1] == ' ';)
        text[--length] = '\0';
    if (!*text)
        return vod_misuse(error, "the list of policies has an empty name");
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->items[i].text, text) == 0)
            return vod_misuse(error, "policy %s is listed twice", text);
    return parse_one(&list->items[list->count++], text, error);
}

bool vod_policy_list_parse(const char *text, vod_policy_list *list, vod_error *error) {
    size_t count = 1;
    for (const char *at = text; *at; at++)
        count += *at == ',';
    *list = (vod_policy_list){.items = vod_alloc(count + 1, sizeof *list->items, error)};
    char *copy = vod_strdup(text, error);
    bool ok = list->items && copy;
    for (char *item = copy; ok && item;) {
        char *next = strchr(item, ',');
        if (next)
            *next++ = '\0';
        ok = add_policy(list, item, error);
        item = next;
    }
    free(copy);
    return ok;
}

bool vod_policy_list_append(vod_policy_list *list, const vod_policy_type *type, vod_error *error) {
    vod_policy_spec *spec = &list->items[list->count++];
    *spec = (vod_policy_spec){vod_strdup(type->name, error), type,
                              vod_params_create((const vod_param *[]){NULL}, error)};
    return spec->text && spec->params;
}

void vod_policy_list_free(vod_policy_list *list) {
    for (size_t i = 0; i < list->count; i++) {
        vod_params_free(list->items[i].params);
        vod_plugin_close(list->items[i].plugin);
        free(list->items[i].plugin_path);
        free(list->items[i].text);
    }
    free(list->items);
    *list = (vod_policy_list){0};
}
