#include "report/live/http.h"

#include <arpa/inet.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

typedef struct {
    const char *bytes;
    size_t length;
} span;

/* Takes the text before `separator`, or all of it, off `rest`. */
static span take(span *rest, char separator) {
    const char *end = memchr(rest->bytes, separator, rest->length);
    const span piece = {rest->bytes, end ? (size_t)(end - rest->bytes) : rest->length};
    const size_t used = piece.length + (end != NULL);
    *rest = (span){rest->bytes + used, rest->length - used};
    return piece;
}

static bool is_blank(char byte) {
    return byte == ' ' || byte == '\t' || byte == '\r';
}

static span trim(span text) {
    while (text.length > 0 && is_blank(text.bytes[0]))
        text = (span){text.bytes + 1, text.length - 1};
    while (text.length > 0 && is_blank(text.bytes[text.length - 1]))
        text.length--;
    return text;
}

static bool equals(span text, const char *word) {
    return text.length == strlen(word) && memcmp(text.bytes, word, text.length) == 0;
}

static bool copy(span text, char *to, size_t room) {
    const size_t length = text.length < room ? text.length : 0;
    memcpy(to, text.bytes, length);
    to[length] = '\0';
    return length > 0;
}

static bool read_host(span value, vod_http_request *request) {
    const bool bracketed = value.length > 0 && value.bytes[0] == '[';
    if (bracketed)
        take(&value, '[');
    const span host = take(&value, bracketed ? ']' : ':');
    if (bracketed && take(&value, ':').length > 0)
        return false;
    for (size_t i = 0; i < value.length; i++)
        if (value.bytes[i] < '0' || value.bytes[i] > '9')
            return false;
    return copy(host, request->host, sizeof request->host);
}

/* The host of an absolute target takes the place of the header's (RFC 9112, section 3.2.2). */
static bool read_target(span target, vod_http_request *request) {
    static const char scheme[] = "http://";
    const size_t length = strlen(scheme);
    if (target.length >= length && strncasecmp(target.bytes, scheme, length) == 0) {
        target = (span){target.bytes + length, target.length - length};
        if (!read_host(take(&target, '/'), request))
            return false;
        target = target.length > 0 ? (span){target.bytes - 1, target.length + 1} : (span){"/", 1};
    }
    copy(target, request->path, sizeof request->path);
    return true;
}

static vod_http_status read_head(span head, vod_http_request *request) {
    if (memchr(head.bytes, '\0', head.length))
        return VOD_HTTP_BAD_REQUEST;
    span line = trim(take(&head, '\n'));
    const span method = take(&line, ' ');
    span target = take(&line, ' ');
    const bool needs_host = equals(line, "HTTP/1.1");
    if (!needs_host && !equals(line, "HTTP/1.0"))
        return VOD_HTTP_BAD_REQUEST;
    request->head = equals(method, "HEAD");
    if (!request->head && !equals(method, "GET"))
        return VOD_HTTP_BAD_METHOD;
    target = take(&target, '?');
    while (head.length > 0) {
        line = take(&head, '\n');
        const span name = take(&line, ':');
        if (name.length == 4 && strncasecmp(name.bytes, "host", 4) == 0 &&
            (request->host[0] || !read_host(trim(line), request)))
            return VOD_HTTP_BAD_REQUEST;
    }
    const bool valid = (request->host[0] || !needs_host) && read_target(target, request);
    return valid ? VOD_HTTP_OK : VOD_HTTP_BAD_REQUEST;
}

vod_http_status vod_http_parse(const char *bytes, size_t length, vod_http_request *request) {
    *request = (vod_http_request){0};
    for (span rest = {bytes, length}; memchr(rest.bytes, '\n', rest.length);) {
        const span line = take(&rest, '\n');
        if (line.length == 0 || equals(line, "\r"))
            return read_head((span){bytes, (size_t)(line.bytes - bytes)}, request);
    }
    return length < VOD_HTTP_MOST_REQUEST_BYTES ? VOD_HTTP_INCOMPLETE : VOD_HTTP_TOO_LARGE;
}

/* The port is not compared, so that the page works through a tunnel. A request without a
 * host is no browser's, so no site is behind it. */
bool vod_http_host_allowed(const char *host, const char *bound, bool loopback) {
    struct in_addr v4;
    struct in6_addr v6;
    char machine[256] = "";
    if (!*host || strcasecmp(host, "localhost") == 0 || strcasecmp(host, bound) == 0)
        return true;
    if (inet_pton(AF_INET, host, &v4) == 1)
        return !loopback || ntohl(v4.s_addr) >> 24 == IN_LOOPBACKNET;
    if (inet_pton(AF_INET6, host, &v6) == 1)
        return !loopback || IN6_IS_ADDR_LOOPBACK(&v6);
    return !loopback && gethostname(machine, sizeof machine - 1) == 0 &&
           strcasecmp(host, machine) == 0;
}

void vod_http_reply(vod_buffer *reply, vod_http_status status, bool head, const char *type,
                    const vod_buffer *body) {
    static const struct {
        vod_http_status status;
        const char *reason, *advice;
    } texts[] = {
        {VOD_HTTP_OK, "OK", ""},
        {VOD_HTTP_BAD_REQUEST, "Bad Request", "This is not HTTP/1 with one Host header.\n"},
        {VOD_HTTP_FORBIDDEN, "Forbidden", "Use the address that vodemu printed, or localhost.\n"},
        {VOD_HTTP_NOT_FOUND, "Not Found", "The page is at /, and its figures at /data.json.\n"},
        {VOD_HTTP_BAD_METHOD, "Method Not Allowed", "This server is read-only.\n"},
        {VOD_HTTP_TOO_LARGE, "Request Header Fields Too Large", "The request is too long.\n"},
        {VOD_HTTP_UNAVAILABLE, "Service Unavailable", "The figures could not be gathered.\n"}};
    size_t i = 0;
    while (texts[i].status != status && texts[i].status != VOD_HTTP_UNAVAILABLE)
        i++;
    const size_t length = body ? body->length : strlen(texts[i].advice);
    vod_buffer_printf(reply,
                      "HTTP/1.1 %d %s\r\nContent-Type: %s; charset=utf-8\r\nContent-Length: %zu\r\n"
                      "Allow: GET, HEAD\r\nConnection: close\r\nCache-Control: no-store\r\n"
                      "X-Content-Type-Options: nosniff\r\n"
                      "Cross-Origin-Resource-Policy: same-origin\r\n"
                      "Content-Security-Policy: frame-ancestors 'none'\r\n\r\n",
                      (int)texts[i].status, texts[i].reason, body ? type : "text/plain", length);
    if (!head)
        vod_buffer_append(reply, body ? vod_buffer_text(body) : texts[i].advice, length);
}
