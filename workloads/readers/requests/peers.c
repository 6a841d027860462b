#include "workloads/readers/requests/peers.h"

#include "model/support/memory.h"
#include "model/system/topology_build.h"
#include "workloads/readers/requests/urls.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* `192.0.2.1:50000` and `[2001:db8::1]:50000`; a bare IPv6 address has several colons. */
static vod_cell without_port(vod_cell address) {
    const char *colon = memrchr(address.text, ':', address.length),
               *end = address.text + address.length;
    const char *bracket =
        colon && address.text[0] == '[' ? memchr(address.text, ']', address.length) : NULL;
    uint64_t port = 0;
    if (bracket)
        return vod_cell_between(address.text + 1, bracket);
    if (!colon || !vod_is_decimal(colon + 1, (size_t)(end - colon - 1), &port) || port > UINT16_MAX)
        return address;
    const char *dot = memrchr(address.text, '.', (size_t)(colon - address.text));
    return dot ? vod_cell_between(address.text, colon) : address;
}

/* The client's own address is the first of the list. */
static vod_cell first_address(vod_cell list) {
    uint32_t length = 0;
    while (length < list.length && !strchr(", %", list.text[length]))
        length++;
    list.length = length;
    return vod_cell_among(list, "unknown") ? vod_cell_of("") : without_port(list);
}

static vod_cell session_of(vod_cell cell) {
    const vod_cell session =
        memmem(cell.text, cell.length, "sid=", 4) ? vod_cmcd_session(cell) : vod_cell_of("");
    return session.length > 0 ? session : cell;
}

static bool is_listed(const vod_peers *peers, vod_cell id) {
    return !peers->listed || vod_topology_has_peer(peers->listed, vod_peer_key(id.text, id.length));
}

/* The session or the forwarded address, if the row has one that `listed` knows too. */
static vod_cell better_than_address(vod_peers *peers, const vod_table *table, vod_cell session,
                                    bool checks) {
    const vod_cell column = vod_table_cell(table, VOD_ROLE_SESSION),
                   forwarded = vod_table_cell(table, VOD_ROLE_FORWARDED);
    if (column.length + session.length + forwarded.length == 0)
        return session;
    vod_cell ids[] = {session_of(column), session, first_address(vod_cell_trim(forwarded))};
    for (size_t i = 0; i < VOD_COUNT(ids); i++)
        if (!vod_cell_is_missing(ids[i]) && !vod_cell_id(&ids[i], &peers->peer_room) &&
            (!checks || is_listed(peers, ids[i])))
            return ids[i];
    return vod_cell_of("");
}

static bool read_id(const vod_peers *peers, const vod_table *table, vod_role role,
                    vod_id_room *room, bool checks, vod_cell *id, vod_error *error) {
    *id = vod_table_cell(table, role);
    const char *fault = vod_cell_id(id, room);
    table->passed->legacy_ids += room->legacy_ids;
    room->legacy_ids = 0;
    if (!fault && role == VOD_ROLE_PEER && table->layout.is_log)
        *id = without_port(*id);
    if (!fault && checks && !is_listed(peers, *id))
        fault = role == VOD_ROLE_PEER ? "is not in the topology file"
                                      : "is not a peer in the topology file, which must link each "
                                        "of the trace's caches to a cache of the system";
    return vod_table_check(table, role, fault, error);
}

bool vod_client_read(vod_peers *peers, const vod_table *table, vod_cell session, vod_client *client,
                     vod_error *error) {
    const bool has_cache = vod_layout_has(&table->layout, VOD_ROLE_CACHE);
    const bool routed = has_cache && peers->routes, checks = peers->listed && !routed;
    const vod_cell address = vod_cell_trim(vod_table_cell(table, VOD_ROLE_PEER));
    const bool named = address.length > 0 &&
                       !(table->layout.is_log && address.length == 1 && address.text[0] == '-');
    *client = (vod_client){better_than_address(peers, table, session, checks), .key = VOD_NEW_PEER};
    if ((client->peer.length == 0 && (named || checks) &&
         !read_id(peers, table, VOD_ROLE_PEER, &peers->peer_room, checks, &client->peer, error)) ||
        (has_cache &&
         !read_id(peers, table, VOD_ROLE_CACHE, &peers->cache_room, routed, &client->cache, error)))
        return false;
    if (client->peer.length > 0)
        client->key = vod_peer_key(client->peer.text, client->peer.length);
    return true;
}

bool vod_client_keep(vod_peers *peers, const vod_client *client, uint32_t *cache,
                     vod_error *error) {
    uint64_t key = client->key;
    uint32_t number = 0;
    *cache = 0;
    if (peers->ids && key >> 63 &&
        (!vod_names_add_decimals(peers->keys, &key, 1, error) ||
         (key == vod_names_count(peers->ids) &&
          !vod_names_add(peers->ids, client->peer.text, client->peer.length, &number, error))))
        return false;
    if (client->cache.length == 0)
        return true;
    if ((!peers->caches && !(peers->caches = vod_names_create(error))) ||
        !vod_names_add(peers->caches, client->cache.text, client->cache.length, &number, error))
        return false;
    *cache = number + 1;
    return *cache <= VOD_MOST_LOGGED_CACHES ||
           vod_fail(error,
                    "the trace names more than %d caches; check which column has the role cache",
                    VOD_MOST_LOGGED_CACHES);
}

const char *vod_peer_id(const vod_names *ids, const vod_names *keys, vod_peer peer,
                        vod_word *room) {
    const int length = snprintf(room->text, sizeof room->text, "%" PRIu64, peer);
    const uint32_t number = keys ? vod_names_find(keys, room->text, (size_t)length) : VOD_NONE;
    return number == VOD_NONE ? room->text : vod_names_text(ids, number);
}

vod_peer vod_cache_peer(const vod_peers *peers, uint32_t cache) {
    const char *id = vod_names_text(peers->caches, cache - 1);
    return vod_peer_key(id, strlen(id));
}

vod_topology *vod_peers_topology(const vod_peers *peers, vod_error *error) {
    const uint32_t count = vod_names_count(peers->caches);
    vod_link *links = vod_alloc(count, sizeof *links, error);
    vod_names *names = vod_names_create(error);
    bool ok = links && names;
    for (uint32_t i = 0; ok && i < count; i++) {
        const char *id = vod_names_text(peers->caches, i);
        links[i].peer = vod_cache_peer(peers, i + 1);
        ok = vod_names_add(names, id, strlen(id), &links[i].cache, error);
    }
    if (!ok)
        vod_names_free(names);
    vod_topology *topology = ok ? vod_topology_listed(links, count, names, error) : NULL;
    free(links);
    return topology;
}
