#include "drive/target.h"

#include <arpa/inet.h>
#include <event2/http.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { HTTP_PORT = 80 };

static bool copy(char *to, size_t room, const char *text, size_t length) {
    return (size_t)snprintf(to, room, "%.*s", (int)length, text) < room;
}

static bool read_parts(vod_target *target, const struct evhttp_uri *uri) {
    const char *host = evhttp_uri_get_host(uri), *path = evhttp_uri_get_path(uri);
    const int port = evhttp_uri_get_port(uri);
    if (!host || !*host || port == 0 || port > UINT16_MAX || evhttp_uri_get_userinfo(uri) ||
        evhttp_uri_get_query(uri) || evhttp_uri_get_fragment(uri))
        return false;
    const size_t brackets = host[0] == '[';
    size_t prefix_length = strlen(path);
    while (prefix_length > 0 && path[prefix_length - 1] == '/')
        prefix_length--;
    target->port = (uint16_t)(port < 0 ? HTTP_PORT : port);
    snprintf(target->authority, sizeof target->authority, port < 0 ? "%s" : "%s:%d", host, port);
    return copy(target->host, sizeof target->host, host + brackets, strlen(host) - 2 * brackets) &&
           copy(target->prefix, sizeof target->prefix, path, prefix_length);
}

/* Only spellings that cannot mean anything else count, so no resolver has a say. */
static const char *loopback_address(const char *host) {
    struct in_addr v4;
    struct in6_addr v6;
    if (strcasecmp(host, "localhost") == 0)
        return "127.0.0.1";
    if (inet_pton(AF_INET, host, &v4) == 1)
        return ntohl(v4.s_addr) >> 24 == IN_LOOPBACKNET ? host : NULL;
    return inet_pton(AF_INET6, host, &v6) == 1 && IN6_IS_ADDR_LOOPBACK(&v6) ? host : NULL;
}

bool vod_target_parse(vod_target *target, const char *url, bool allow_remote, vod_error *error) {
    *target = (vod_target){0};
    if (strncasecmp(url, "https:", strlen("https:")) == 0)
        return vod_misuse(error, "vodemu speaks no TLS; give the cache's http:// port");
    struct evhttp_uri *uri =
        strncasecmp(url, "http://", strlen("http://")) == 0 ? evhttp_uri_parse(url) : NULL;
    const bool valid = uri && read_parts(target, uri);
    if (uri)
        evhttp_uri_free(uri);
    if (!valid)
        return vod_misuse(error,
                          "'%s' is not a URL such as http://127.0.0.1:8080; it may have a path, "
                          "but no user or query",
                          url);
    snprintf(target->url, sizeof target->url, "http://%s%s", target->authority, target->prefix);
    const char *address = loopback_address(target->host);
    if (address)
        copy(target->address, sizeof target->address, address, strlen(address));
    return address || allow_remote ||
           vod_misuse(error,
                      "%s is not localhost or a loopback address, and a drive is a load test; if "
                      "that cache is yours to test, add --allow-remote",
                      target->host);
}

bool vod_target_resolve(vod_target *target, vod_error *error) {
    if (*target->address)
        return true;
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM};
    struct addrinfo *places = NULL;
    int status = getaddrinfo(target->host, NULL, &hints, &places);
    if (status == 0) {
        status = getnameinfo(places->ai_addr, places->ai_addrlen, target->address,
                             sizeof target->address, NULL, 0, NI_NUMERICHOST);
        freeaddrinfo(places);
    }
    return status == 0 ||
           vod_fail(error, "cannot find the address of %s: %s", target->host, gai_strerror(status));
}
