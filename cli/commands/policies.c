/* vodemu policies */
#include "cli/command.h"
#include "cli/help.h"
#include "cli/output/table.h"
#include "placement/hosts/planner_host.h"
#include "placement/hosts/reactive_host.h"
#include "placement/policy_list.h"
#include "placement/registry.h"

static const vod_param *host_params(const vod_policy_type *type) {
    return type->planner ? vod_planner_params : vod_reactive_params;
}

static void print_params(const vod_param *row) {
    for (; row && row->name; row++) {
        const int width = printf("    %s=%s", row->name,
                                 row->type == VOD_PARAM_FLAG ? "true|false" : cli_value_name(row));
        printf("%*s%s", width < 30 ? 32 - width : 2, "", row->help);
        if (row->fallback)
            printf(" (default: %s)", row->fallback);
        putchar('\n');
    }
}

static void print_type(const vod_policy_type *type) {
    printf("  %-22s%s\n", type->name, type->summary ? type->summary : "");
    print_params(type->params);
}

static void add_rows(cli_table *table, const vod_policy_type *type, const vod_param *row) {
    for (; row && row->name; row++) {
        const char *const cells[] = {type->name,
                                     type->planner ? "planner" : "reactive",
                                     type->summary,
                                     row->name,
                                     cli_value_name(row),
                                     row->fallback,
                                     row->help};
        for (size_t i = 0; i < sizeof cells / sizeof *cells; i++)
            cli_table_text(table, cells[i]);
    }
}

/* The policies named, or all that are built in; then NULL. */
static const vod_policy_type *type_at(const vod_policy_list *named, size_t index) {
    if (named->count == 0)
        return vod_policy_at(index);
    return index < named->count ? named->items[index].type : NULL;
}

static void print_kind(const vod_policy_list *named, bool planners) {
    const vod_policy_type *type = NULL, *last = NULL;
    for (size_t i = 0; (type = type_at(named, i)); i++) {
        if ((type->planner != NULL) != planners)
            continue;
        if (!last)
            puts(planners
                     ? "Planners compute a placement at every re-plan:"
                     : "Reactive policies hold whole videos or segments, and act on each request:");
        print_type(type);
        last = type;
    }
    if (last) {
        puts("  each of these also takes");
        print_params(host_params(last));
        putchar('\n');
    }
}

static bool list_policies(const vod_policy_list *named, cli_format format, vod_error *error) {
    if (format == CLI_FORMAT_TABLE) {
        print_kind(named, true);
        print_kind(named, false);
        puts("Parameters follow colons: --policy hybrid,lru:admit=lazy:q=0.1,./mine.so:param=1");
        return true;
    }
    cli_table table = {.format = format};
    cli_table_columns(&table, "policy,kind,summary,parameter,value,default,help");
    const vod_policy_type *type = NULL;
    for (size_t i = 0; (type = type_at(named, i)); i++) {
        add_rows(&table, type, type->params);
        add_rows(&table, type, host_params(type));
    }
    return cli_table_finish(&table, true, error);
}

static bool run(const cli_arguments *arguments, vod_error *error) {
    if (arguments->operand_count > 1)
        return vod_misuse(error, "list the policies with commas, as for --policy");
    vod_policy_list named = {0};
    const bool ok = (arguments->operand_count == 0 ||
                     vod_policy_list_parse(arguments->operands[0], &named, error)) &&
                    list_policies(&named, cli_format_of(arguments->options), error);
    vod_policy_list_free(&named);
    return ok;
}

const cli_command cli_policies_command = {
    .name = "policies",
    .summary = "list the policies with their parameters and defaults",
    .operands = "[POLICY,...]",
    .details = "Name a plug-in by its path to see its parameters.",
    .example = "vodemu policies lru,hybrid",
    .groups = (const cli_group[]){{"Output", cli_format_options}, {0}},
    .run = run,
};
