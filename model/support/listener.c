#include "model/support/listener.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BACKLOG = 128 };

typedef union {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
} socket_address;

/* Sets the host, and returns the port or NULL. */
static const char *split(vod_listener *listener, const char *address) {
    const char *colon = strrchr(address, ':'), *port = colon ? colon + 1 : address;
    const char *host = colon ? address : "127.0.0.1";
    size_t length = colon ? (size_t)(colon - address) : strlen(host);
    if (length >= 2 && host[0] == '[' && host[length - 1] == ']') {
        host++;
        length -= 2;
    } else if (memchr(host, ':', length)) {
        return NULL;
    }
    if (length == 0 || length >= sizeof listener->host || !*port ||
        port[strspn(port, "0123456789")] || strtoul(port, NULL, 10) > 65535)
        return NULL;
    snprintf(listener->host, sizeof listener->host, "%.*s", (int)length, host);
    return port;
}

/* The socket, or -1 with errno set. */
static int listen_at(const struct addrinfo *place, socket_address *bound) {
    const int yes = 1;
    socklen_t length = sizeof *bound;
    const int descriptor = socket(place->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    /* Without SO_REUSEADDR, the port of the last run would stay taken for a minute. */
    if (descriptor < 0 ||
        (setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) == 0 &&
         bind(descriptor, place->ai_addr, place->ai_addrlen) == 0 &&
         listen(descriptor, BACKLOG) == 0 && getsockname(descriptor, &bound->any, &length) == 0))
        return descriptor;
    const int cause = errno;
    close(descriptor);
    errno = cause;
    return -1;
}

static void describe(vod_listener *listener, const socket_address *bound) {
    const bool v6 = bound->any.sa_family == AF_INET6;
    const bool everywhere = v6 ? IN6_IS_ADDR_UNSPECIFIED(&bound->v6.sin6_addr)
                               : bound->v4.sin_addr.s_addr == htonl(INADDR_ANY);
    listener->loopback = v6 ? IN6_IS_ADDR_LOOPBACK(&bound->v6.sin6_addr)
                            : ntohl(bound->v4.sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
    /* Browsers refuse the address that stands for all. */
    const char *host = everywhere ? "localhost" : listener->host;
    const bool brackets = strchr(host, ':') != NULL;
    snprintf(listener->url, sizeof listener->url, "http://%s%s%s:%d/", brackets ? "[" : "", host,
             brackets ? "]" : "", ntohs(v6 ? bound->v6.sin6_port : bound->v4.sin_port));
}

bool vod_listener_open(vod_listener *listener, const char *address, vod_error *error) {
    *listener = (vod_listener){.socket = -1};
    const char *port = split(listener, address);
    if (!port)
        return vod_misuse(error,
                          "'%s' is not a port from 0 to 65535, nor an address and a port such as "
                          "0.0.0.0:8080 or [::1]:8080",
                          address);
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *places = NULL;
    const int status = getaddrinfo(listener->host, port, &hints, &places);
    if (status != 0)
        return vod_fail(error, "cannot find the address of %s: %s", listener->host,
                        gai_strerror(status));
    socket_address bound = {.v6 = {0}};
    int cause = 0;
    /* A busy port is not tried at another address of the name, where the URL might miss it. */
    for (const struct addrinfo *place = places;
         place && listener->socket < 0 && cause != EADDRINUSE; place = place->ai_next) {
        listener->socket = listen_at(place, &bound);
        cause = errno;
    }
    freeaddrinfo(places);
    if (listener->socket < 0)
        return vod_fail(
            error, "cannot listen on port %s of %s: %s; %s", port, listener->host, strerror(cause),
            cause == EADDRINUSE || cause == EACCES ? "choose another port, or 0 for any free one"
                                                   : "give an address of this machine");
    describe(listener, &bound);
    return true;
}
