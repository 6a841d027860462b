/* What the columns of a file can mean, with their usual names and units. */
#ifndef VODEMU_WORKLOADS_READERS_ROWS_SCHEMA_H
#define VODEMU_WORKLOADS_READERS_ROWS_SCHEMA_H

#include "workloads/readers/cells/cell.h"

typedef enum {
    VOD_ROLE_TIME,
    VOD_ROLE_DATE,
    VOD_ROLE_PEER,
    VOD_ROLE_CACHE,
    VOD_ROLE_VIDEO,
    VOD_ROLE_WATCH,
    VOD_ROLE_END,
    VOD_ROLE_LENGTH,
    VOD_ROLE_SIZE,
    VOD_ROLE_PROGRESS,
    VOD_ROLE_FRACTION,
    VOD_ROLE_STATUS,
    VOD_ROLE_METHOD,
    VOD_ROLE_QUERY,
    VOD_ROLE_OFFSET,      /* the position in the video where play starts */
    VOD_ROLE_STOP_OFFSET, /* or where it stops */
    VOD_ROLE_RENDITION,
    VOD_ROLE_BITRATE,
    /* Of access logs. */
    VOD_ROLE_SENT,      /* the bytes of the reply, where `size` is the whole object's */
    VOD_ROLE_RANGE,     /* its first byte, alone or as in a Range or Content-Range header */
    VOD_ROLE_RANGE_END, /* its last byte, when that has a column of its own */
    VOD_ROLE_ELAPSED,   /* how long it took, when the time is its end */
    VOD_ROLE_SESSION,
    VOD_ROLE_FORWARDED, /* the addresses of X-Forwarded-For */
    VOD_ROLE_OUTCOME,   /* HIT or MISS */
    VOD_ROLE_HOST,      /* of a URL that is only a path */
    VOD_ROLE_OBJECT,    /* the URL, when the video has a column of its own */
    /* The table applies these two itself. */
    VOD_ROLE_ZONE,  /* of times that state none */
    VOD_ROLE_EVENT, /* only the rows with one of the layout's `events` are requests */
    VOD_ROLES
} vod_role;

_Static_assert(VOD_ROLES < 32, "a set of roles is an unsigned");

#define VOD_ROLE_BIT(name) (1U << VOD_ROLE_##name)

/* A kind of file. Without a header, all but a trace have their roles in the order above. */
typedef struct {
    const char *name;           /* "topology" */
    const char *header;         /* the native one */
    const char *columns_option; /* the option that maps its columns, or NULL */
    unsigned roles, required;
} vod_schema;

extern const vod_schema vod_trace_schema, vod_catalog_schema, vod_topology_schema,
    vod_demand_schema, vod_placement_schema, vod_retention_schema;

typedef struct {
    char name[24];
    const char *spellings;
    int64_t factor; /* nanoseconds, bytes, or bits a second */
    enum {
        VOD_UNIT_TIME,
        VOD_UNIT_TICKS,
        /* .NET's, for durations */ VOD_UNIT_SERIAL,
        VOD_UNIT_DIGITS,
        VOD_UNIT_SIZE,
        VOD_UNIT_RATE
    } kind;
} vod_unit;

const char *vod_role_name(vod_role role);
bool vod_role_is_moment(vod_role role);
/* Whether its cells are numbers, durations or times rather than ids. */
bool vod_role_is_quantity(vod_role role);

/* Of numbers that state none: seconds, bytes or bits a second. NULL for a role without units. */
const vod_unit *vod_unit_usual(vod_role role);
/* The unit with this spelling that suits the role, or NULL. */
const vod_unit *vod_unit_find(vod_role role, vod_cell spelling);
/* The same for a spelling that may start with a whole number, as `10min` does. */
bool vod_unit_parse(vod_role role, vod_cell spelling, vod_unit *unit);

/* Only the letters and digits of a name, in lower case: `Start Time` and `startTime` agree. */
vod_label vod_name_key(const char *name);

enum { VOD_BEST_RANK = 4 };

/* How well a column's name suits a role: 0 not at all, and more is better. `unit` is the one that
 * the name states, or NULL. */
int vod_name_rank(const char *name, vod_role role, const vod_unit **unit);
/* Whether its key is one of `keys`, which are joined by spaces. */
bool vod_name_among(const char *name, const char *keys);
bool vod_name_is_url(const char *name);
/* Whether it names a client by its network address. */
bool vod_name_is_address(const char *name);

#endif
