#include "analysis/sizing/options.h"

#include "model/support/memory.h"

#include <math.h>
#include <string.h>

enum { MOST_CAPACITIES = 1000 };

/* The policies are what most caches run, the two eviction rules that do best on the public traces,
 * and the planner that counts its fill. */
const vod_param vod_size_options[] = {
    {"target-offload", VOD_PARAM_TEXT, NULL,
     "find the least capacity that takes this share of the bytes off the server: 80%",
     .choices = "SHARE"},
    {"target-p95", VOD_PARAM_BITRATE, NULL,
     "find the least capacity that keeps the server's 95th percentile to this: 10Gbit/s"},
    {"storage-price", VOD_PARAM_NUMBER, NULL,
     "of a TB for a month, in any currency; with a price of traffic, finds the cheapest",
     .max = 1e15, .choices = "PRICE"},
    {"traffic-price", VOD_PARAM_NUMBER, NULL, "of a GB that the server sends", .max = 1e15,
     .choices = "PRICE"},
    {"p95-price", VOD_PARAM_NUMBER, NULL,
     "of a Gbit/s of the server's 95th percentile, for a month", .max = 1e15, .choices = "PRICE"},
    {"capacities", VOD_PARAM_TEXT, NULL,
     "of each cache, in bytes (2TB), shares of the catalogue (2%) or videos (100); a search goes "
     "on from them (default: from tiny to the working set)",
     .choices = "A,B,..."},
    {"capacity", VOD_PARAM_AMOUNT, NULL, "one more of those"},
    {"policy", VOD_PARAM_TEXT, "lru,s3fifo,w-tinylfu,fill-aware",
     "the policies to compare, with parameters after colons; see 'vodemu policies'",
     .choices = "LIST"},
    {"whole-videos", VOD_PARAM_FLAG, "false",
     "choose no --segment for a trace: caches hold whole videos, as in 'vodemu run'"},
    {0}};

static double number_or_nan(const vod_params *options, const char *name) {
    return vod_params_given(options, name) ? vod_params_number(options, name) : NAN;
}

/* A bare 0.8 is a share too, but a bare 80 is more likely a slip than meant. */
static bool parse_offload(const char *text, double *share, vod_error *error) {
    vod_amount amount = {VOD_AMOUNT_SHARE, NAN};
    if (text &&
        !(vod_parse_amount(text, &amount) && amount.unit != VOD_AMOUNT_BYTES && amount.value <= 1))
        return vod_misuse(error, "--target-offload: '%s' is not a share up to 100%%, such as 80%%",
                          text);
    *share = amount.value;
    return true;
}

bool vod_size_question_parse(const vod_params *options, vod_size_question *question,
                             vod_error *error) {
    *question = (vod_size_question){.target_p95_gbps = number_or_nan(options, "target-p95") / 1e9,
                                    .storage_price = number_or_nan(options, "storage-price"),
                                    .traffic_price = number_or_nan(options, "traffic-price"),
                                    .p95_price = number_or_nan(options, "p95-price")};
    if (isnan(question->storage_price) != isnan(fmax(question->traffic_price, question->p95_price)))
        return vod_misuse(error, "the cheapest capacity needs --storage-price, and --traffic-price "
                                 "or --p95-price to weigh it against");
    return parse_offload(vod_params_text(options, "target-offload"), &question->target_offload,
                         error);
}

static bool parse_capacity(const char *text, size_t length, vod_amount *amount, vod_error *error) {
    vod_word word = {""};
    for (; length > 0 && *text == ' '; length--)
        text++;
    while (length > 0 && text[length - 1] == ' ')
        length--;
    memcpy(word.text, text, VOD_MIN(length, sizeof word.text - 1));
    return (length < sizeof word.text && vod_parse_amount(word.text, amount)) ||
           vod_misuse(error,
                      "--capacities: '%s' is not bytes (2TB), a share of the catalogue (2%%) or a "
                      "number of videos (100)",
                      word.text);
}

bool vod_size_capacities_parse(const vod_params *options, vod_amount **amounts, size_t *count,
                               vod_error *error) {
    const char *one = vod_params_text(options, "capacity");
    *count = 0;
    *amounts = vod_alloc(MOST_CAPACITIES + 1, sizeof **amounts, error);
    if (!*amounts)
        return false;
    for (const char *rest = vod_params_text(options, "capacities"); rest; ++*count) {
        const size_t length = strcspn(rest, ",");
        if (*count == MOST_CAPACITIES)
            return vod_misuse(error, "--capacities: the limit is %d", MOST_CAPACITIES);
        if (!parse_capacity(rest, length, &(*amounts)[*count], error))
            return false;
        rest = rest[length] ? rest + length + 1 : NULL;
    }
    *count += one && vod_parse_amount(one, &(*amounts)[*count]);
    return true;
}
