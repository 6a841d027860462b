#include "workloads/readers/rows/formats.h"

#include "model/support/memory.h"
#include "model/support/suggest.h"
#include "workloads/readers/cells/line_pattern.h"
#include "workloads/readers/cells/log_lines.h"
#include "workloads/readers/cells/numbers.h"

#include <string.h>

enum { COMPARED_ROWS = 200 };

/* Its fourth field reads like TCP_MISS/200. */
static bool is_squid(vod_cursor rows) {
    const vod_cell result = vod_cursor_next(&rows) ? vod_cursor_cell(&rows, 3) : vod_cell_of("");
    return rows.count >= 7 && result.length > 4 && result.text[result.length - 4] == '/' &&
           vod_is_letter(result.text[0]);
}

/* Traffic Server writes Squid's layout, but with DIRECT/name where Squid has HIER_DIRECT/address,
 * or DIRECT/address before version 3.2. */
static bool is_traffic_server(vod_cursor rows) {
    bool named = false;
    const bool squid = is_squid(rows);
    for (int i = 0; squid && !named && i < COMPARED_ROWS && vod_cursor_next(&rows); i++) {
        const vod_cell route = vod_cursor_cell(&rows, 8);
        named = route.length > 7 && memcmp(route.text, "DIRECT/", 7) == 0 &&
                !vod_is_address(vod_cell_between(route.text + 7, route.text + route.length));
    }
    return named;
}

/* Its five timers read like 0/0/1/72/73. */
static bool is_haproxy(vod_cursor rows) {
    const vod_cell timers = vod_cursor_next(&rows) ? vod_cursor_cell(&rows, 4) : vod_cell_of("");
    return timers.length >= 9 && strspn(timers.text, "0123456789/+-") == timers.length &&
           memchr(timers.text, '/', timers.length);
}

/* Words follow a colon, as in `haproxy[7]: Proxy a started.` or `a/1: SSL handshake failure`. */
static bool is_haproxy_notice(vod_cell line) {
    bool worded = false;
    for (const char *at = line.text; !worded && at + 2 < line.text + line.length; at++)
        worded = at[0] == ':' && at[1] == ' ' && vod_is_letter(at[2]);
    return worded && !memchr(line.text, '"', line.length);
}

/* The headers that it captured, `{a|b} {c}`, become fields of their own. The text that held them
 * gives way to the kind of the line, since HAProxy writes its notices into the same log. */
static const char *split_haproxy(vod_cursor *row) {
    enum { KIND = 7, FIELDS = 9 };
    const char *end = vod_split_by_pattern(row);
    const bool is_notice = row->fault && is_haproxy_notice(vod_cursor_line(row));
    if (is_notice) {
        row->fault = NULL;
        for (row->count = 0; row->count < FIELDS; row->count++)
            row->cells[row->count] = vod_cell_of("");
    }
    if (!row->fault && row->count == FIELDS) {
        /* An IPv6 address has no brackets here to set its port apart. */
        const char *port = memrchr(row->cells[0].text, ':', row->cells[0].length);
        row->cells[0].length = port ? (uint32_t)(port - row->cells[0].text) : row->cells[0].length;
        vod_split_captures(row, row->cells[KIND]);
        row->cells[KIND] = vod_cell_of(is_notice ? "notice" : "request");
    }
    return end;
}

static bool is_umass(vod_cursor rows) {
    return vod_cursor_next(&rows) && vod_cell_among(vod_cursor_cell(&rows, 3), "getvideo");
}

static bool is_bunny(vod_cursor rows) {
    const vod_cell url = vod_cursor_next(&rows) ? vod_cursor_cell(&rows, 7) : vod_cell_of("");
    return url.length > 4 && memcmp(url.text, "http", 4) == 0;
}

/* Its sixth field is DirectPlay, DirectStream or Transcode (...). */
static bool is_jellyfin_backup(vod_cursor rows) {
    const vod_cell how = vod_cursor_next(&rows) ? vod_cursor_cell(&rows, 5) : vod_cell_of("");
    return how.length > 8 &&
           vod_cell_among(vod_cell_between(how.text, how.text + 6), "direct transc");
}

/* `time id size`: numbers, with times that rise and no other column that is more like a time. */
static bool is_webcachesim(vod_cursor rows) {
    int64_t previous = 0, time = 0;
    int records = 0, steps_back = 0, odd = 0;
    for (; records < COMPARED_ROWS && vod_cursor_next(&rows); previous = time) {
        if (vod_cursor_is_remark(&rows))
            continue;
        records++;
        odd +=
            rows.count < 3 || vod_read_scaled(rows.cells[0], VOD_MARK_POINT, 1, &time) ||
            !vod_is_number(rows.cells[2], 0, INT64_MAX) ||
            (!vod_is_unix_time(rows.cells[0]) && rows.count > 3 && vod_is_unix_time(rows.cells[3]));
        steps_back += time < previous;
    }
    return 3 * odd <= records && 10 * steps_back <= records;
}

static bool is_ratings(vod_cursor rows) {
    return vod_cursor_next(&rows) && rows.count == 4 && vod_is_number(rows.cells[2], 0, 10) &&
           vod_is_unix_time(rows.cells[3]);
}

#define SQUID_NAMES "time elapsed client status bytes method url"
#define SQUID_COLUMNS                                                                              \
    "time=time,peer=client,video=url,status=status,method=method,sent=bytes,outcome=status"
#define JELLYFIN_COLUMNS "time=DateCreated,peer=UserId,video=ItemId,watch=PlayDuration:s"

static const vod_format formats[] = {
    {"delimited", "delimited text", VOD_SYNTAX_DELIMITED},
    {"jsonl", "JSON objects", VOD_SYNTAX_JSON},
    {"w3c", "a W3C log", VOD_SYNTAX_W3C, NULL, true, VOD_STAMP_END},
    {"fetches", "fetches, as trace convert writes them", VOD_SYNTAX_NAMED,
     "time=time,peer=peer,cache=cache,video=video,object=object,sent=sent,size=size,range=range,"
     "outcome=outcome,session=session,bitrate=bitrate",
     true, VOD_STAMP_START, .marks = "time,video,object,sent"},

    /* Servers. The common log comes last of those with a [time], since it takes the most. */
    {"s3", "an Amazon S3 access log", VOD_SYNTAX_LINES,
     "time=time,peer=remote_addr,video=request,status=status,sent=bytes_sent,size=object_size,"
     "host=bucket,event=operation:REST.GET.OBJECT|WEBSITE.GET.OBJECT",
     true, VOD_STAMP_START,
     .pattern = "$owner $bucket [$time] $remote_addr $requester $request_id $operation $key "
                "\"$request\" $status $error $bytes_sent $object_size $total_time"},
    {"alb", "an AWS Application Load Balancer log", VOD_SYNTAX_LINES,
     "time=request_creation_time,time=time,peer=remote_addr,"
     "video=request,status=status,sent=sent_bytes",
     true, VOD_STAMP_START,
     .pattern = "$type $time $elb $remote_addr:$port $target $request_wait $target_wait "
                "$response_wait $status "
                "$target_status $received_bytes $sent_bytes \"$request\"",
     .pattern_tail =
         " \"$agent\" $cipher $protocol $group \"$trace_id\" \"$domain\" \"$certificate\" "
         "$rule $request_creation_time"},
    {"haproxy", "an HAProxy HTTP log", VOD_SYNTAX_LINES,
     "time=time,peer=remote_addr,video=request,status=status,sent=bytes,event=kind:request", true,
     VOD_STAMP_START,
     .pattern =
         "... $remote_addr [$time] $frontend $backend $timers $status $bytes $kind \"$request\"",
     .split = split_haproxy, .fits = is_haproxy},
    {"nginx-rtmp", "an nginx-rtmp log", VOD_SYNTAX_LINES,
     "time=time,peer=remote_addr,video=name,sent=bytes_sent,watch=session_time:s,elapsed=session_"
     "time:s,"
     "event=command:PLAY|PLAY+PUBLISH",
     false, VOD_STAMP_END,
     .pattern = "$remote_addr [$time] $command \"$app\" \"$name\" \"$args\" - $bytes_received "
                "$bytes_sent \"$pageurl\" \"$flashver\" ($session_time)"},
    {"common-log", "an nginx, Apache, Varnish or Traefik log", VOD_SYNTAX_LINES,
     "time=time,peer=client,video=url,status=status,method=method,sent=bytes,host=host", true,
     VOD_STAMP_EITHER, .split = vod_split_common_log,
     .names = "time client method url status bytes host"},
    {"traffic-server", "a Traffic Server log", VOD_SYNTAX_LINES, SQUID_COLUMNS, true,
     VOD_STAMP_START, .separator = ' ', .names = SQUID_NAMES, .fits = is_traffic_server},
    {"squid", "a Squid log", VOD_SYNTAX_LINES, SQUID_COLUMNS ",elapsed=elapsed:ms", true,
     VOD_STAMP_END, .separator = ' ', .names = SQUID_NAMES, .fits = is_squid},
    {"caddy", "a Caddy log", VOD_SYNTAX_NAMED,
     "time=ts,peer=request.client_ip,peer=request.remote_ip,peer=request.remote_addr,"
     "forwarded=request.headers.Cf-Connecting-Ip.0,forwarded=request.headers.X-Forwarded-For.0,"
     "session=request.headers.X-Playback-Session-Id.0,session=request.headers.Cmcd-Session.0,"
     "session=user_id,video=request.uri,host=request.host,method=request.method,status=status,"
     "sent=size,elapsed=duration:s,range=resp_headers.Content-Range.0,range=request.headers.Range."
     "0,"
     "outcome=resp_headers.Cache-Status.0,event=msg:handled request",
     true, VOD_STAMP_END, .marks = "ts,request.uri,size,status"},
    {"traefik", "a Traefik JSON log", VOD_SYNTAX_NAMED,
     "time=StartUTC,peer=ClientHost,video=RequestPath,host=RequestHost,method=RequestMethod,"
     "status=DownstreamStatus,sent=DownstreamContentSize,range=downstream_Content-Range,"
     "range=request_Range,forwarded=request_Cf-Connecting-Ip,forwarded=request_X-Forwarded-For,"
     "session=request_X-Playback-Session-Id,session=request_Cmcd-Session",
     true, VOD_STAMP_START, .marks = "StartUTC,RequestPath,DownstreamContentSize"},
    {"iis", "an IIS log", VOD_SYNTAX_NAMED,
     "date=date,time=time,peer=c-ip,video=cs-uri-stem,query=cs-uri-query,host=cs-host,"
     "method=cs-method,status=sc-status,sent=sc-bytes,elapsed=time-taken:ms,"
     "forwarded=X-Forwarded-For,forwarded=cs(X-Forwarded-For)",
     true, VOD_STAMP_END, .marks = "date,time,cs-uri-stem,sc-win32-status"},
    {"wowza", "a Wowza log", VOD_SYNTAX_NAMED,
     "date=date,time=time,zone=tz,peer=c-ip,video=x-sname,watch=x-duration:s,elapsed=x-duration:s,"
     "length=x-file-length:s,size=x-file-size,sent=sc-stream-bytes,event=x-event:destroy",
     false, VOD_STAMP_END, .marks = "date,time,x-event,x-sname,x-duration"},
    {"shoutcast", "a SHOUTcast log", VOD_SYNTAX_NAMED,
     "date=date,time=time,peer=c-ip,video=cs-uri-stem,status=c-status,sent=sc-bytes,watch=x-"
     "duration:s,"
     "elapsed=x-duration:s",
     false, VOD_STAMP_END, .marks = "date,time,cs-uri-stem,x-duration,avgbandwidth"},

    /* CDNs. */
    {"cloudfront", "a CloudFront log", VOD_SYNTAX_NAMED,
     "date=date,time=time,peer=c-ip,forwarded=x-forwarded-for,cache=x-edge-location,"
     "video=cs-uri-stem,query=cs-uri-query,host=cs(Host),method=cs-method,status=sc-status,"
     "sent=sc-bytes,range=sc-range-start,range_end=sc-range-end,elapsed=time-taken:s,"
     "outcome=x-edge-response-result-type,outcome=x-edge-result-type",
     true, VOD_STAMP_END, .marks = "date,time,x-edge-location,cs-uri-stem"},
    {"akamai", "an Akamai DataStream 2 log", VOD_SYNTAX_NAMED,
     "time=reqTimeSec:s,peer=cliIP,forwarded=xForwardedFor,cache=edgeIP,video=reqPath,"
     "query=queryStr,host=reqHost,method=reqMethod,status=statusCode,sent=bytes,sent=totalBytes,"
     "size=objSize,range=range,outcome=cacheStatus",
     true, VOD_STAMP_START, .marks = "reqTimeSec,reqPath"},
    {"fastly", "a Fastly log", VOD_SYNTAX_NAMED,
     "time=timestamp,peer=client_ip,cache=fastly_server,video=url,host=host,method=request_method,"
     "status=response_status,sent=response_body_size,outcome=response_state,"
     "event=fastly_is_edge:true",
     true, VOD_STAMP_START, .marks = "timestamp,url,response_state,response_body_size"},
    {"cloudflare", "a Cloudflare Logpush log", VOD_SYNTAX_NAMED,
     "time=EdgeStartTimestamp,peer=ClientIP,cache=EdgeColoCode,cache=EdgeColoID,"
     "video=ClientRequestURI,video=ClientRequestPath,host=ClientRequestHost,"
     "method=ClientRequestMethod,status=EdgeResponseStatus,sent=EdgeResponseBodyBytes,"
     "sent=EdgeResponseBytes,range=RequestHeaders.range,outcome=CacheCacheStatus",
     true, VOD_STAMP_START, .marks = "EdgeStartTimestamp"},
    {"google-cdn", "a Google Cloud CDN log", VOD_SYNTAX_NAMED,
     "time=timestamp,peer=httpRequest.remoteIp,video=httpRequest.requestUrl,"
     "method=httpRequest.requestMethod,status=httpRequest.status,sent=httpRequest.responseSize,"
     "cache=jsonPayload.cacheId,outcome=httpRequest.cacheHit",
     true, VOD_STAMP_START, .marks = "timestamp,httpRequest.requestUrl", .omits_misses = true},
    {"azure-front-door", "an Azure Front Door log", VOD_SYNTAX_NAMED,
     "time=time,peer=properties.clientIp,cache=properties.pop,video=properties.requestUri,"
     "method=properties.httpMethod,status=properties.httpStatusCode,sent=properties.responseBytes,"
     "elapsed=properties.timeTaken:s,outcome=properties.cacheStatus,"
     "event=properties.isReceivedFromClient:true",
     true, VOD_STAMP_END, .marks = "time,properties.requestUri,properties.responseBytes"},
    {"bunny", "a Bunny log", VOD_SYNTAX_LINES,
     "time=time:ms,peer=client,cache=edge,video=url,status=status,sent=body_bytes,sent=bytes,"
     "range=range,outcome=cache_status",
     true, VOD_STAMP_END,
     .pattern = "$cache_status|$status|$time|$bytes|$zone|$client|$referer|$url|$edge|$agent|",
     .pattern_tail = "$request_id|$country|$body_bytes|$range|$authorization", .fits = is_bunny},

    /* Viewing histories. */
    {"netflix", "a Netflix viewing history", VOD_SYNTAX_NAMED,
     "time=Start Time,peer=Profile Name,video=Title,watch=Duration,stop_offset=Bookmark,"
     "length=length,size=size",
     false, VOD_STAMP_START, .marks = "Profile Name,Start Time,Duration,Title,Bookmark"},
    {"tautulli", "a Tautulli history", VOD_SYNTAX_NAMED,
     "time=started,peer=user_id,peer=user,video=rating_key,watch=play_duration:s,watch=duration:s",
     false, VOD_STAMP_START, .marks = "started,rating_key,paused_counter"},
    {"jellyfin", "Jellyfin's Playback Reporting", VOD_SYNTAX_NAMED, JELLYFIN_COLUMNS, false,
     VOD_STAMP_START, .marks = "DateCreated,ItemId,PlayDuration"},
    {"jellyfin-backup", "a backup of Jellyfin's Playback Reporting", VOD_SYNTAX_LINES,
     JELLYFIN_COLUMNS, false, VOD_STAMP_START,
     .pattern = "$DateCreated\t$UserId\t$ItemId\t$ItemType\t$ItemName\t$PlaybackMethod\t"
                "$ClientName\t$DeviceName\t$PlayDuration",
     .fits = is_jellyfin_backup},
    {"jellyfin-sessions", "Jellyfin's sessions", VOD_SYNTAX_NAMED,
     "time=start_time,peer=user_jellyfin_id,peer=user_id,video=item_jellyfin_id,"
     "watch=play_duration:s,length=runtime_ticks:ticks,stop_offset=position_ticks:ticks",
     false, VOD_STAMP_START, .marks = "start_time,item_jellyfin_id,play_duration"},

    /* Research traces. */
    {"wikimedia", "a Wikimedia CDN trace", VOD_SYNTAX_NAMED,
     "time=relative_unix:s,video=hashed_path_query,video=hashed_host_path_query,sent=response_size",
     true, .marks = "relative_unix,response_size"},
    {"meta-cdn", "a Meta CDN trace", VOD_SYNTAX_NAMED,
     "time=timestamp,video=cacheKey,sent=responseSize,size=objectSize,range=rangeStart,range_end="
     "rangeEnd,"
     "outcome=cache_hit",
     true, .marks = "timestamp,cacheKey,objectSize,responseSize"},
    {"umass", "a UMass YouTube trace", VOD_SYNTAX_LINES, "time=1,peer=3,video=5",
     .stamp = VOD_STAMP_START, .split = vod_split_umass, .fits = is_umass},
    {"webcachesim", "'time id size' rows", VOD_SYNTAX_BARE, "time=1,video=2,size=3",
     .separator = ' ', .fits = is_webcachesim},
    {"ratings", "ratings in the MovieLens layout", VOD_SYNTAX_BARE, "time=4,peer=1,video=2",
     .separator = ':', .fits = is_ratings},
    {"ids", "one id a line, one second apart", VOD_SYNTAX_BARE, "video=1", .separator = '\n'},
    {"oracleGeneral", "libCacheSim's 24-byte records", VOD_SYNTAX_BINARY}};

/* nginx's times are all of the end. See log_format.h for Apache's. */
const vod_format vod_format_described = {
    "log-format", "a log in the given format", VOD_SYNTAX_LINES,
    "time=start_time,time=msec:s,time=time_iso8601,time=time_local,"
    "elapsed=request_time_us:us,elapsed=request_time_ms:ms,elapsed=request_time:s,"
    "elapsed=request_time_s:s,"
    "peer=remote_addr,forwarded=http_cf_connecting_ip,forwarded=http_x_forwarded_for,"
    "forwarded=http_x_real_ip,forwarded=proxy_add_x_forwarded_for,"
    "session=http_x_playback_session_id,session=arg_session,session=arg_sid,"
    "session=http_cmcd_session,session=cookie_session,cache=hostname,cache=server_addr,"
    "video=request,video=request_uri,video=uri,video=document_uri,query=args,query=query_string,"
    "host=host,host=http_host,host=server_name,method=request_method,status=status,"
    "sent=body_bytes_sent,sent=bytes_sent,range=sent_http_content_range,range=http_range,"
    "outcome=upstream_cache_status,outcome=varnish_hitmiss,outcome=varnish_handling,"
    "outcome=cache_status,outcome=sent_http_x_cache,outcome=sent_http_x_cache_status",
    true};

const vod_format vod_format_counted = {"fields", "fields between spaces, brackets and quotes",
                                       VOD_SYNTAX_LINES, .split = vod_split_log_fields};

const vod_format *vod_format_at(size_t index) {
    return index < VOD_COUNT(formats) ? &formats[index] : NULL;
}

const vod_format *vod_format_of(vod_syntax syntax) {
    const vod_format *format = formats;
    while (format->syntax != syntax)
        format++;
    return format;
}

bool vod_format_find(const vod_params *options, const vod_format **format, vod_error *error) {
    const char *name = options ? vod_params_text(options, "trace-format") : NULL;
    *format = NULL;
    if (!name || strcmp(name, "auto") == 0)
        return true;
    vod_suggestion nearest = {.typed = name};
    for (size_t i = 0; (*format = vod_format_at(i)); i++) {
        if (strcasecmp(name, (*format)->name) == 0)
            return true;
        vod_suggest(&nearest, (*format)->name);
    }
    if (nearest.best)
        return vod_misuse(error, "--trace-format: '%s' is unknown; did you mean '%s'?", name,
                          nearest.best);
    return vod_misuse(error, "--trace-format: '%s' is unknown; 'vodemu trace formats' lists them",
                      name);
}
