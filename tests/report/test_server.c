/* The live view's server and its clients share one thread here, so a server that blocked would
 * hang the test. Every connection is to the test's own server on loopback. */
#include "tests/support/check.h"

#include "model/support/memory.h"
#include "report/live/http.h"
#include "report/server.h"

#include <arpa/inet.h>
#include <errno.h>
#include <event2/event.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define GET(path) "GET " path " HTTP/1.1\r\nHost: localhost\r\n\r\n"

/* More than the kernel buffers for a client that does not read. */
enum { HUGE_BYTES = 6 << 20, MOST_TURNS = 60000 };

static vod_error error;

typedef struct {
    size_t label_bytes;
    bool broken;
    struct event_base *loop;
    vod_server *server;
} fixture;

static bool snapshot(void *context, vod_run *run, vod_error *failure) {
    const fixture *self = context;
    *run = (vod_run){.label = vod_alloc(self->label_bytes + 1, 1, failure),
                     .results = vod_alloc(1, sizeof *run->results, failure),
                     .policy_count = 1,
                     .replication_count = 1};
    require(run->label && run->results);
    memset(run->label, 'x', self->label_bytes);
    run->results[0] = (vod_result){vod_strdup("lru", failure), .summary = {.requests = 42}};
    return !self->broken;
}

static void start(fixture *self, double request_seconds, double reply_seconds) {
    const vod_server_options options = {"0", snapshot, self, request_seconds, reply_seconds};
    self->loop = event_base_new();
    require_ok(self->server = vod_server_open(&options, &error));
    require_ok(vod_server_attach(self->server, self->loop, &error));
}

static void stop(fixture *self) {
    vod_server_close(self->server);
    event_base_free(self->loop);
}

static const char *port_of(const fixture *self) {
    return strrchr(vod_server_url(self->server), ':') + 1;
}

static void turn(const fixture *self) {
    event_base_loop(self->loop, EVLOOP_NONBLOCK);
}

static int call(const fixture *self, const char *request) {
    const struct sockaddr_in address = {.sin_family = AF_INET,
                                        .sin_port = htons((uint16_t)atoi(port_of(self))),
                                        .sin_addr = {htonl(INADDR_LOOPBACK)}};
    const int client = socket(AF_INET, SOCK_STREAM, 0);
    require(client >= 0 && connect(client, (const struct sockaddr *)&address, sizeof address) == 0);
    require(send(client, request, strlen(request), 0) == (ssize_t)strlen(request));
    turn(self);
    return client;
}

/* All that arrives until the server hangs up. `drip` is sent at every turn meanwhile. */
static vod_buffer hear_out(const fixture *self, int client, const char *drip) {
    vod_buffer reply = {0};
    char block[1 << 16];
    for (int turns = 0; turns < MOST_TURNS; turns++) {
        turn(self);
        const ssize_t count = recv(client, block, sizeof block, MSG_DONTWAIT);
        if (count == 0 || (count < 0 && errno != EAGAIN)) {
            close(client);
            return reply;
        }
        if (count > 0)
            vod_buffer_append(&reply, block, (size_t)count);
        else if (send(client, drip, strlen(drip), MSG_NOSIGNAL) >= 0)
            usleep(1000);
    }
    check_fail(__FILE__, __LINE__, "the server kept the connection open");
}

static void require_reply(const fixture *self, const char *request, int status, const char *text) {
    vod_buffer reply = hear_out(self, call(self, request), "");
    require(reply.length > strlen("HTTP/1.1 "));
    assert_int_equal(atoi(vod_buffer_text(&reply) + strlen("HTTP/1.1 ")), status);
    require(strstr(vod_buffer_text(&reply), text));
    vod_buffer_free(&reply);
}

static void require_no_reply(const fixture *self, int client, const char *drip) {
    vod_buffer reply = hear_out(self, client, drip);
    assert_int_equal(reply.length, 0);
    vod_buffer_free(&reply);
}

TEST(it_serves_two_documents_and_refuses_the_rest) {
    fixture self = {0};
    start(&self, 600, 600);
    require(vod_server_is_local(self.server));
    require_reply(&self, GET("/"), 200, "</html>");
    require_reply(&self, GET("/data.json?x=1"), 200, "\"requests\":42,");
    require_reply(&self, GET("/../vodemu.db"), 404, "data.json");
    require_reply(&self, "PUT / HTTP/1.1\r\nHost: localhost\r\n\r\nbody", 405, "read-only");
    require_reply(&self, "GET / HTTP/1.1\r\nHost: other.example\r\n\r\n", 403, "localhost");
    require_reply(&self, "GET / HTTP/1.1\r\n\r\n", 400, "Host");
    require_reply(&self, "GET / HTTP/1.0\r\n\r\n", 200, "<html");
    require_reply(&self, "GET HTTP://localhost:1?a HTTP/1.1\r\nHost: b\r\n\r\n", 200, "<html");
    require_reply(&self, "GET http://[::1]/data.json HTTP/1.0\r\n\r\n", 200, "\"policies\"");
    require_reply(&self, "GET http://other.example/ HTTP/1.1\r\nHost: localhost\r\n\r\n", 403,
                  "localhost");
    require_reply(&self, "GET http:/// HTTP/1.0\r\n\r\n", 400, "Host");
    char request[VOD_HTTP_MOST_REQUEST_BYTES + 999] = "";
    memset(request, 'a', sizeof request - 1);
    require_reply(&self, request, 431, "too long");

    vod_buffer head = hear_out(&self, call(&self, "HEAD / HTTP/1.1\nhost:localhost\n\n"), "");
    assert_string_equal(strstr(vod_buffer_text(&head), "\r\n\r\n"), "\r\n\r\n");
    vod_buffer_free(&head);
    stop(&self);
}

TEST(a_failed_snapshot_is_an_error_for_the_client_alone) {
    fixture self = {.broken = true};
    start(&self, 600, 600);
    require_reply(&self, GET("/"), 503, "could not");
    stop(&self);
}

TEST(silent_and_dripping_clients_run_out_of_time) {
    fixture self = {0};
    start(&self, 0.05, 600);
    require_no_reply(&self, call(&self, ""), "");
    require_no_reply(&self, call(&self, "GET /"), "a");
    stop(&self);
}

TEST(a_crowd_of_idle_clients_gives_way) {
    fixture self = {0};
    start(&self, 600, 600);
    int idle[VOD_SERVER_MOST_CONNECTIONS];
    for (size_t i = 0; i < VOD_COUNT(idle); i++)
        idle[i] = call(&self, "");
    require_reply(&self, GET("/data.json"), 200, "lru");
    require_no_reply(&self, idle[0], "");
    char byte = 0;
    require(recv(idle[1], &byte, 1, MSG_DONTWAIT) < 0 && errno == EAGAIN);
    stop(&self);
    for (size_t i = 1; i < VOD_COUNT(idle); i++)
        close(idle[i]);
}

TEST(a_client_that_does_not_read_delays_nobody_and_is_cut_off) {
    fixture self = {.label_bytes = HUGE_BYTES};
    start(&self, 600, 0.05);
    const int slow = call(&self, GET("/data.json"));
    close(call(&self, GET("/data.json")));
    /* This ends when no event is left but the listener's, which it takes the deadline to do. */
    for (int turns = 0; event_base_get_num_events(self.loop, EVENT_BASE_COUNT_ADDED) > 1; turns++) {
        require(turns < MOST_TURNS);
        turn(&self);
        usleep(1000);
    }
    vod_buffer reply = hear_out(&self, slow, "");
    require(reply.length < HUGE_BYTES);
    vod_buffer_free(&reply);
    stop(&self);
}

TEST(a_long_reply_arrives_whole_while_another_waits) {
    fixture self = {.label_bytes = HUGE_BYTES};
    start(&self, 600, 600);
    const int slow = call(&self, GET("/data.json"));
    require_reply(&self, GET("/data.json"), 200, "\"parent_gbps\":[]}}]}\n");
    stop(&self);
    close(slow);
}

TEST(bad_and_busy_addresses_are_refused) {
    static const char *const bad[] = {"", "http", "-1", "65536", ":80", "::1:80", "localhost:"};
    for (size_t i = 0; i < VOD_COUNT(bad); i++)
        require_error(vod_server_open(&(vod_server_options){bad[i]}, &error), "is not a port");
    fixture self = {0};
    start(&self, 0, 0);
    char address[32];
    snprintf(address, sizeof address, "127.0.0.1:%d", atoi(port_of(&self)));
    require_error(vod_server_open(&(vod_server_options){address}, &error), "another port");
    stop(&self);
}

static vod_http_status parse(const char *text, vod_http_request *request) {
    return vod_http_parse(text, strlen(text), request);
}

TEST(requests_are_read_strictly) {
    vod_http_request request;
    const char whole[] = "GET /a?b HTTP/1.1\r\nX-Host: x\r\nHOST:  [::1]:80 \r\n\r\n";
    for (size_t length = 0; length < strlen(whole); length++)
        assert_int_equal(vod_http_parse(whole, length, &request), VOD_HTTP_INCOMPLETE);
    assert_int_equal(parse(whole, &request), VOD_HTTP_OK);
    assert_string_equal(request.path, "/a");
    assert_string_equal(request.host, "::1");
    static const char *const bad[] = {"\r\n",
                                      "GET /\r\n\r\n",
                                      "GET / HTTP/1.1\nHost:\n\n",
                                      "GET / HTTP/1.1\nHost: localhost\nHost: b\n\n",
                                      "GET / HTTP/1.1\nHost: localhost:80@other.example\n\n",
                                      "GET / HTTP/1.1\nHost: [::1].other.example\n\n"};
    for (size_t i = 0; i < VOD_COUNT(bad); i++)
        assert_int_equal(parse(bad[i], &request), VOD_HTTP_BAD_REQUEST);
}

TEST(only_names_of_this_server_are_accepted) {
    require(vod_http_host_allowed("LocalHost", "127.0.0.1", true));
    require(vod_http_host_allowed("::1", "127.0.0.1", true));
    require(!vod_http_host_allowed("localhost.other.example", "127.0.0.1", true));
    require(!vod_http_host_allowed("127.0.0.1.other.example", "127.0.0.1", true));
    require(!vod_http_host_allowed("192.0.2.7", "127.0.0.1", true));
    require(vod_http_host_allowed("192.0.2.7", "0.0.0.0", false));
    require(vod_http_host_allowed("lab.example", "lab.example", false));
    require(!vod_http_host_allowed("other.example", "0.0.0.0", false));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_serves_two_documents_and_refuses_the_rest),
        cmocka_unit_test(a_failed_snapshot_is_an_error_for_the_client_alone),
        cmocka_unit_test(silent_and_dripping_clients_run_out_of_time),
        cmocka_unit_test(a_crowd_of_idle_clients_gives_way),
        cmocka_unit_test(a_client_that_does_not_read_delays_nobody_and_is_cut_off),
        cmocka_unit_test(a_long_reply_arrives_whole_while_another_waits),
        cmocka_unit_test(bad_and_busy_addresses_are_refused),
        cmocka_unit_test(requests_are_read_strictly),
        cmocka_unit_test(only_names_of_this_server_are_accepted)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
