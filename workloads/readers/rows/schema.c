#include "workloads/readers/rows/schema.h"

#include "model/request.h"
#include "model/support/memory.h"

#include <stdio.h>
#include <string.h>

#define BIT VOD_ROLE_BIT

const vod_schema vod_trace_schema = {"trace", "time,peer,video,watch,length", "columns",
                                     ~(BIT(PROGRESS) | BIT(FRACTION)), BIT(TIME) | BIT(VIDEO)};
const vod_schema vod_catalog_schema = {"catalog", "video,length,size", "catalog-columns",
                                       BIT(VIDEO) | BIT(LENGTH) | BIT(SIZE), BIT(VIDEO)};
const vod_schema vod_topology_schema = {"topology", "peer,cache", NULL, BIT(PEER) | BIT(CACHE),
                                        BIT(PEER) | BIT(CACHE)};
const vod_schema vod_demand_schema = {"demand", "peer,video", NULL, BIT(PEER) | BIT(VIDEO),
                                      BIT(PEER) | BIT(VIDEO)};
const vod_schema vod_placement_schema = {"placement", "cache,video,fraction", NULL,
                                         BIT(CACHE) | BIT(VIDEO) | BIT(FRACTION),
                                         BIT(CACHE) | BIT(VIDEO) | BIT(FRACTION)};

const vod_schema vod_retention_schema = {"retention", "position,retention", NULL,
                                         BIT(PROGRESS) | BIT(FRACTION),
                                         BIT(PROGRESS) | BIT(FRACTION)};

#define URL_NAMES                                                                                  \
    "url uri requesturi requesturl requestpath csuristem csuri path request clientrequesturi "     \
    "httprequestrequesturl urloriginal"

#define ADDRESS_NAMES                                                                              \
    "ip clientip cip remoteaddr remoteip ipaddress clientaddress srcip sourceip "                  \
    "httprequestremoteip"
/* The bytes of a reply. Outside logs they stand for the size. */
#define BODY_NAMES "bytes scbytes bodybytessent edgeresponsebytes httprequestresponsesize"
#define REPLY_NAMES "bytessent responsesize"

/* Names as vod_name_key gives them, the best first. Two columns of one rank are ambiguous. */
static const struct {
    const char *name;
    const char *ranks[VOD_BEST_RANK];
} roles[VOD_ROLES] = {
    [VOD_ROLE_TIME] =
        {"time",
         {"time timestamp ts datetime start starttime startedat started startts "
          "starttimestamp startdatetime begin begintime eventtime eventtimestamp "
          "sessionstart playstart playbackstart viewstart unixtime unixtimestamp epoch "
          "epochtime watchedat viewedat playedat requestedat timelocal timeiso8601 "
          "clocktime arrival arrivaltime accesstime edgestarttimestamp",
          "requesttime reqtime createdat msec t when timeofday", "localtime logtime datecreated"}},
    [VOD_ROLE_DATE] = {"date", {"date startdate eventdate", "day"}},
    [VOD_ROLE_PEER] = {"peer",
                       {"peer peerid",
                        "userid uid viewerid clientid customerid subscriberid accountid profileid "
                        "memberid householdid visitorid",
                        "user username viewer client customer subscriber account profile "
                        "profilename household",
                        "deviceid " ADDRESS_NAMES}},
    [VOD_ROLE_CACHE] = {"cache",
                        {"cache cacheid",
                         "cachename edge edgeid node nodeid server serverid site pop helper"}},
    [VOD_ROLE_VIDEO] =
        {"video",
         {"video",
          "videoid vid movieid itemid contentid assetid titleid objectid objid "
          "mediaid programid programmeid filmid photoid",
          "title videotitle videoname movie movietitle film item content contenttitle "
          "asset object media program programme assetname contentname moviename programname "
          "programmename",
          "id key file filename " URL_NAMES}},
    [VOD_ROLE_WATCH] = {"watch",
                        {"watch",
                         "watchtime watched watchedtime timewatched watchduration watchedduration "
                         "play playtime played playduration playbacktime playbackduration "
                         "playingtime viewtime viewed viewduration viewingtime viewingduration "
                         "sessionduration sessionlength durationwatched",
                         "duration dur"}},
    [VOD_ROLE_END] =
        {"end",
         {"end endtime endedat ended endts endtimestamp enddatetime stop stoptime "
          "stoppedat finish finishtime finishedat sessionend playend playbackend viewend "
          "sessionstop playstop playbackstop",
          "enddate"}},
    [VOD_ROLE_LENGTH] =
        {"length",
         {"length",
          "videolength videoduration contentduration assetduration assetlength "
          "mediaduration medialength movielength titlelength runtime runningtime len",
          "duration dur"}},
    [VOD_ROLE_SIZE] = {"size",
                       {"size", "filesize videosize objectsize objsize contentsize assetsize",
                        BODY_NAMES, REPLY_NAMES}},
    [VOD_ROLE_PROGRESS] = {"position", {"position videoposition elapsedvideotimeratio"}},
    [VOD_ROLE_FRACTION] =
        {"fraction",
         {"fraction",
          "share w retention audienceretention absoluteaudienceretention audiencewatchratio"}},
    [VOD_ROLE_STATUS] = {"status",
                         {"status scstatus statuscode httpstatus responsecode responsestatus "
                          "edgeresponsestatus httprequeststatus",
                          "response code httpcode httpresponsestatuscode"}},
    [VOD_ROLE_METHOD] = {"method",
                         {"method csmethod requestmethod httpmethod clientrequestmethod "
                          "httprequestrequestmethod httprequestmethod"}},
    [VOD_ROLE_QUERY] = {"query", {"csuriquery querystring", "args query urlquery"}},
    [VOD_ROLE_OFFSET] = {"offset",
                         {"offset",
                          "startoffset startposition startpos playoffset resumeposition"}},
    [VOD_ROLE_STOP_OFFSET] = {"stop_offset",
                              {"stopoffset",
                               "endoffset stopposition endposition stoppos endpos bookmark"}},
    [VOD_ROLE_RENDITION] = {"rendition"},
    [VOD_ROLE_BITRATE] = {"bitrate"},
    [VOD_ROLE_SENT] =
        {"sent",
         {"sent", BODY_NAMES, REPLY_NAMES,
          "sentbytes responsebytes respbytes bodybytes bytesout responsebodysize "
          "bytestransferred transferred httpresponsebodybytes contentlength responselength"}},
    [VOD_ROLE_RANGE] =
        {"range",
         {"contentrange senthttpcontentrange",
          "range httprange csrange requestrange byterange xbyterange rangestart scrangestart"}},
    [VOD_ROLE_RANGE_END] = {"range_end", {"rangeend scrangeend"}},
    [VOD_ROLE_ELAPSED] = {"elapsed", {"requesttime timetaken"}},
    [VOD_ROLE_SESSION] = {"session",
                          {"session sessionid sid cmcdsid playbacksessionid xplaybacksessionid "
                           "httpxplaybacksessionid cmcdsession httpcmcdsession"}},
    [VOD_ROLE_FORWARDED] =
        {"forwarded",
         {"forwarded forwardedfor xforwardedfor httpxforwardedfor csxforwardedfor xff",
          "xrealip httpxrealip cfconnectingip httpcfconnectingip trueclientip httptrueclientip"}},
    [VOD_ROLE_OUTCOME] =
        {"outcome",
         {"outcome", "hit cachehit cached hitmiss cachestatus cacheresult upstreamcachestatus "
                     "scachestatus xcache xcachestatus xedgeresulttype cache"}},
    [VOD_ROLE_HOST] = {"host",
                       {"vhost httphost requesthost cshost", "host authority domain urldomain",
                        "servername"}},
    [VOD_ROLE_OBJECT] = {"object"},
    [VOD_ROLE_ZONE] = {"zone"},
    [VOD_ROLE_EVENT] = {"event"}};

static const vod_unit units[] = {
    {"s", "s sec secs second seconds", VOD_SECOND, VOD_UNIT_TIME},
    {"ms", "ms msec msecs milli millis millisecond milliseconds", 1000000, VOD_UNIT_TIME},
    {"us", "us \xc2\xb5s usec micros microsecond microseconds", 1000, VOD_UNIT_TIME},
    {"ns", "ns nsec nanos nanosecond nanoseconds", 1, VOD_UNIT_TIME},
    {"min", "m min mins minute minutes", VOD_MINUTE, VOD_UNIT_TIME},
    {"h", "h hr hrs hour hours", VOD_HOUR, VOD_UNIT_TIME},
    {"d", "d day days", VOD_DAY, VOD_UNIT_TIME},
    {"ticks", "ticks", 100, VOD_UNIT_TICKS},
    {"excel", "excel", VOD_DAY, VOD_UNIT_SERIAL},
    {"ymd", "ymd", 0, VOD_UNIT_DIGITS},
    {"B", "b byte bytes", 1, VOD_UNIT_SIZE},
    {"kB", "kb kilobytes", 1000, VOD_UNIT_SIZE},
    {"MB", "mb megabytes", 1000000, VOD_UNIT_SIZE},
    {"GB", "gb gigabytes", 1000000000, VOD_UNIT_SIZE},
    {"KiB", "kib", 1 << 10, VOD_UNIT_SIZE},
    {"MiB", "mib", 1 << 20, VOD_UNIT_SIZE},
    {"GiB", "gib", 1 << 30, VOD_UNIT_SIZE},
    {"bit/s", "bit/s bps", 1, VOD_UNIT_RATE},
    {"kbit/s", "kbit/s kbps kbit", 1000, VOD_UNIT_RATE},
    {"Mbit/s", "mbit/s mbps mbit", 1000000, VOD_UNIT_RATE}};

enum {
    DURATION_ROLES = BIT(WATCH) | BIT(LENGTH) | BIT(OFFSET) | BIT(STOP_OFFSET) | BIT(ELAPSED),
    SIZE_ROLES = BIT(SIZE) | BIT(SENT)
};

const char *vod_role_name(vod_role role) {
    return roles[role].name;
}

bool vod_role_is_moment(vod_role role) {
    return 1U << role & (BIT(TIME) | BIT(DATE) | BIT(END));
}

bool vod_role_is_quantity(vod_role role) {
    return vod_role_is_moment(role) || 1U << role & (DURATION_ROLES | SIZE_ROLES | BIT(BITRATE) |
                                                     BIT(PROGRESS) | BIT(FRACTION));
}

static bool suits(const vod_unit *unit, vod_role role) {
    if (unit->kind == VOD_UNIT_SIZE)
        return 1U << role & SIZE_ROLES;
    if (unit->kind == VOD_UNIT_TICKS)
        return 1U << role & DURATION_ROLES;
    if (unit->kind == VOD_UNIT_RATE)
        return role == VOD_ROLE_BITRATE;
    return vod_role_is_moment(role) || (unit->kind == VOD_UNIT_TIME && 1U << role & DURATION_ROLES);
}

const vod_unit *vod_unit_usual(vod_role role) {
    for (size_t i = 0; i < VOD_COUNT(units); i++)
        if (suits(&units[i], role))
            return &units[i];
    return NULL;
}

const vod_unit *vod_unit_find(vod_role role, vod_cell spelling) {
    for (size_t i = 0; i < VOD_COUNT(units); i++)
        if (suits(&units[i], role) && vod_cell_among(spelling, units[i].spellings))
            return &units[i];
    return NULL;
}

bool vod_unit_parse(vod_role role, vod_cell spelling, vod_unit *unit) {
    enum { MOST_DIGITS = 9 };
    int64_t multiple = 0;
    uint32_t digits = 0;
    for (; digits < VOD_MIN(spelling.length, MOST_DIGITS) && vod_is_digit(spelling.text[digits]);
         digits++)
        multiple = 10 * multiple + (spelling.text[digits] - '0');
    const vod_unit *base = vod_unit_find(
        role, vod_cell_between(spelling.text + digits, spelling.text + spelling.length));
    if (!base)
        return false;
    *unit = *base;
    if (digits == 0)
        return true;
    if (multiple == 0 || base->kind == VOD_UNIT_SERIAL || base->kind == VOD_UNIT_DIGITS ||
        base->factor > VOD_TIME_MAX / multiple)
        return false;
    unit->factor *= multiple;
    snprintf(unit->name, sizeof unit->name, "%d%.8s", (int)multiple, base->name);
    return true;
}

static bool is_word_character(char c) {
    return vod_is_letter(c) || vod_is_digit(c) || (unsigned char)c >= 0x80;
}

vod_label vod_name_key(const char *name) {
    vod_label key = {""};
    for (size_t length = 0; *name && length + 1 < sizeof key.text; name++)
        if (strncmp(name, "（", 3) == 0 || strncmp(name, "）", 3) == 0)
            name += 2;
        else if (is_word_character(*name))
            key.text[length++] = vod_lower(*name);
    return key;
}

static int bare_rank(const char *begin, const char *end, vod_role role) {
    for (int i = 0; i < VOD_BEST_RANK && roles[role].ranks[i] && begin < end; i++)
        if (vod_cell_among(vod_cell_between(begin, end), roles[role].ranks[i]))
            return VOD_BEST_RANK - i;
    return 0;
}

/* `start_hour` and `start_day` are parts of a time, not times counted in hours or days. */
static const vod_unit *unit_in_name(vod_role role, const char *begin, const char *end) {
    const vod_cell word = vod_cell_between(begin, end);
    if (vod_role_is_moment(role) && vod_cell_among(word, "hour day minute"))
        return NULL;
    return vod_unit_find(role, word);
}

/* The unit that any name ends in, as a word of its own: `dwell_ms`, `Dwell (ms)`. */
static const vod_unit *unit_at_end(const char *name, vod_role role) {
    const char *end = name + strlen(name);
    while (end > name && !is_word_character(end[-1]))
        end--;
    const char *begin = end;
    while (begin > name && is_word_character(begin[-1])) {
        begin--;
        if (begin > name && *begin != vod_lower(*begin) && begin[-1] == vod_lower(begin[-1]))
            break; /* camelCase */
    }
    return unit_in_name(role, begin, end);
}

int vod_name_rank(const char *name, vod_role role, const vod_unit **unit) {
    const vod_label key = vod_name_key(name);
    const char *begin = key.text, *end = begin + strlen(begin);
    int rank = bare_rank(begin, end, role);
    *unit = NULL;
    for (const char *cut = begin + 1; !rank && vod_role_is_quantity(role) && cut < end; cut++) {
        if (vod_cell_among(vod_cell_between(cut, end),
                           "utc gmt local iso unix epoch hhmmss mmss") ||
            (strcmp(cut, "hhmm") == 0 && strchr(name, ':')))
            rank = bare_rank(begin, cut, role);
        /* `watch_ms` and `watch in ms`, then `ms_watched`. */
        const char *after_in = cut + (strncmp(cut, "in", 2) == 0 ? 2 : 0);
        if (!rank && (*unit = unit_in_name(role, after_in, end)))
            rank = bare_rank(begin, cut, role);
        if (!rank && role == VOD_ROLE_WATCH && cut - begin > 1 &&
            (*unit = unit_in_name(role, begin, cut)))
            rank = bare_rank(cut, end, role);
    }
    /* Otherwise 01:30 is a minute and a half. */
    if (!vod_role_is_moment(role) && strcasestr(name, "h:mm") && !strcasestr(name, "mm:s"))
        *unit = vod_unit_find(role, vod_cell_of("h"));
    else if (!rank)
        *unit = unit_at_end(name, role);
    return rank;
}

bool vod_name_among(const char *name, const char *keys) {
    return vod_cell_among(vod_cell_of(vod_name_key(name).text), keys);
}

bool vod_name_is_url(const char *name) {
    return vod_name_among(name, URL_NAMES);
}

bool vod_name_is_address(const char *name) {
    return vod_name_among(name, ADDRESS_NAMES);
}
