"""Every known format, and the options that describe any other.

The samples in tests/workloads/formats/ all tell one of two stories, each in its own way.
"""

import csv
import io
import json
import re
import shlex
import struct

from support import SOURCE, Case, main

SAMPLES = SOURCE / "tests/workloads/formats"
T = 1711908000  # 2024-03-31 18:00:00 UTC
# Start, peer, video, bytes and outcome. A fourth request fails, in formats that have a status.
FETCHES = [
    (0, "192.0.2.1", "tide", 1250000, "MISS"), (10, "192.0.2.2", "tide", 1250000, "HIT"),
    (20, "192.0.2.2", "reef", 625000, "MISS"),
]
VIEWINGS = [(T, 0, 0, 600), (T + 10, 1, 0, 300), (T + 20, 1, 1, 65)]  # start, peer, video, watch
WITH_OUTCOMES = (
    "akamai azure-front-door bunny cloudflare cloudfront common-log.nginx fastly fetches google-cdn "
    "meta-cdn squid traffic-server"
).split()
# test_traces.py has samples of these.
ELSEWHERE = {"delimited", "jsonl", "umass", "webcachesim", "ratings", "ids", "oracleGeneral"}


def numbered(values):
    """Each value's number in order of first appearance."""
    return [list(dict.fromkeys(values)).index(value) for value in values]


class Reading(Case):
    def convert(self, *arguments):
        done = self.vodemu("trace", "convert", *arguments)
        self.notes = done.stderr
        return list(csv.DictReader(io.StringIO(done.stdout)))

    def fetches(self, text, *options, columns="time peer object sent"):
        rows = self.convert(self.write("a.log", text), "--fetches", *options)
        return [" ".join(row.get(column, "") for column in columns.split()) for row in rows]

    def viewings(self, text, *options):
        return [",".join(list(row.values())[:4]) for row in self.convert(self.write("a.log", text), *options)]

    def refuses(self, text, *options, **expected):
        self.refused("trace", "inspect", self.write("a.log", text), *options, **expected)


class KnownFormats(Reading):
    def check_fetches(self, sample, *options):
        rows = self.convert(sample, "--fetches", *options)
        origin = 0 if sample.stem == "wikimedia" else T
        self.assertEqual([(float(row["time"]) - origin, int(row["sent"])) for row in rows], [(f[0], f[3]) for f in FETCHES])
        self.assertEqual(numbered([row["object"] for row in rows]), [0, 0, 1])
        if sample.stem not in ("wikimedia", "meta-cdn"):
            self.assertEqual([row["peer"] for row in rows], [fetch[1] for fetch in FETCHES])
            self.assertIn("reef/1.ts", rows[2]["object"])
        outcomes = [fetch[4] if sample.stem in WITH_OUTCOMES else "" for fetch in FETCHES]
        self.assertEqual([row.get("outcome", "") for row in rows], outcomes)

    def check_viewings(self, sample, *options):
        times, peers, videos, watches, *_ = zip(*(row.values() for row in self.convert(sample, *options)))
        self.assertEqual(list(zip(map(int, times), numbered(peers), numbered(videos), map(int, watches))), VIEWINGS)

    def test_each_is_recognised_and_read(self):
        formats = {row["format"]: row for row in self.rows("trace", "formats")}
        samples = sorted(SAMPLES.iterdir())
        self.assertEqual({sample.name.split(".")[0] for sample in samples}, set(formats) - ELSEWHERE)
        for sample in samples:
            known = formats[sample.name.split(".")[0]]
            for options in ((), ("--trace-format", known["format"])):
                with self.subTest(sample.name, options=options):
                    (self.check_fetches if known["rows"] == "fetches" else self.check_viewings)(sample, *options)
                    self.assertIn(f"is read as {known['description']}", self.notes)
                    self.assertNotIn("is not read", self.notes)

    def test_a_wrong_format_is_refused(self):
        self.refused("trace", "inspect", SAMPLES / "s3.log", "--trace-format", "haproxi", saying="'haproxy'?", status=2)
        self.refused("trace", "inspect", SAMPLES / "s3.log", "--trace-format", "bunny", saying="s3.log:1: the line does not fit")
        self.refused("trace", "inspect", SAMPLES / "netflix.csv", "--trace-format", "tautulli", saying="rating_key")
        self.refuses("1 2\n", "--trace-format", "umass", saying="no column 3")
        self.check_fetches(SAMPLES / "iis.log", "--trace-format", "cloudfront")

    def test_a_line_that_does_not_fit_is_malformed(self):
        for name in ("alb.log", "haproxy.log", "bunny.log", "common-log.varnish.log"):
            first, *others = (SAMPLES / name).read_text().splitlines(True)
            text = "".join([first[:40] + "\n", *others])
            self.refuses(text, saying="a.log:1:")
            self.assertEqual(len(self.fetches(text, "--skip-bad-rows")), 2, name)

    def test_the_cache_is_offered_and_read_when_asked(self):
        self.convert(SAMPLES / "cloudfront.log")
        advice = shlex.split(re.search("--columns \\S+", self.notes)[0])
        rows = self.convert(SAMPLES / "cloudfront.log", "--fetches", *advice)
        self.assertEqual({row["cache"] for row in rows}, {"AAA1-C1"})

    def test_viewings_that_were_sent_at_another_rate_name_it(self):
        self.convert(SAMPLES / "shoutcast.log")
        advice = re.search("warning: .*(--bitrate \\S+)", self.notes)[1].split()
        (row,) = self.rows("trace", "inspect", SAMPLES / "shoutcast.log", *advice)
        self.assertEqual(int(row["demand_bytes"]), 9600000 + 4800000 + 1040000)
        for arguments in ((SAMPLES / "shoutcast.log", *advice), (SAMPLES / "nginx-rtmp.log",)):
            self.convert(*arguments)
            self.assertNotIn("another rate", self.notes)

    def test_fields_added_to_a_combined_log(self):
        line = '{} - - [31/Mar/2024:18:00:00 +0000] "cdn" "GET /a HTTP/1.1" 206 9 "-" "UA" {}\n'.format
        for extra in ("10.0.0.9:80", '"10.0.0.9"', '"whitehouse.example"'):
            text = line("192.0.2.1", extra) + line("192.0.2.2", extra)
            self.assertEqual(self.fetches(text, columns="peer outcome"), ["192.0.2.1 ", "192.0.2.2 "])
        text = line("::1", 'cs=STALE "bytes=70-78" "2001:db8::7"')
        self.assertRegex(self.fetches(text, columns="peer outcome range")[0], r"2001:db8::7 HIT \D*70")

    def test_a_large_field_after_small_replies_is_offered(self):
        line = 'c - - [31/Mar/2024:18:00:00 +0000] "GET /a HTTP/1.1" 200 {} 3750000 "-" "UA"\n'.format
        self.fetches(line(512))
        advice = re.search("warning: .* (--columns sent=8)", self.notes)[1].split()
        self.assertEqual(self.fetches(line(512), *advice, columns="sent"), ["3750000"])
        self.assertNotIn("warning", self.notes)
        self.fetches(line(512) + line(50000))
        self.assertNotIn("warning", self.notes)

    def test_json_may_follow_the_words_of_syslog(self):
        lines = (SAMPLES / "fastly.jsonl").read_text().splitlines(True)
        self.write("fastly.log", "".join(f"<134>2024-03-31T18:00:00Z cache-aaa1 logs[7]: {line}" for line in lines))
        self.check_fetches(self.folder / "fastly.log")

    def test_a_range_may_have_two_columns(self):
        text = "#Fields: date time x-edge-location cs-uri-stem sc-status sc-bytes sc-range-start sc-range-end\n"
        text += "2024-03-31\t18:00:00\tA\t/a.mp4\t206\t1048900\t0\t1048575\n"
        (row,) = self.rows("trace", "inspect", self.write("a.log", text))
        self.assertEqual((row["pieces"], row["demand_bytes"]), ("1", "1048900"))

    def test_words_for_hits_and_misses(self):
        words = {
            "HIT": ["Hit from cloudfront", "MISS, HIT", "TCP_MEM_HIT", "REVALIDATED", "hit-front", "true", "1"],
            "MISS": ["Miss from hit.example", "HIT, MISS", "TCP_REFRESH_MODIFIED", "HITPASS", "PARTIAL_HIT", "0", "white"],
        }
        pairs = [(word, outcome) for outcome in words for word in words[outcome]]
        text = "time;url;status;bytes;x-cache\n" + "".join(f"{i};/a;200;9;{word}\n" for i, (word, _) in enumerate(pairs))
        self.assertEqual(self.fetches(text, columns="outcome"), [outcome for _, outcome in pairs])


class FormatStrings(Reading):
    LINE = '192.0.2.1 - ann lee [31/Mar/2024:20:00:10 +0200] "GET /a b.ts HTTP/1.1" 200 99 "say \\"hi\\"" {}\n'.format

    def test_nginx_as_it_is_pasted(self):
        inner = '$remote_addr - $remote_user [$time_local] "$request" $status $body_bytes_sent "$http_user_agent" $request_time'
        head, tail = inner[:44], inner[44:]
        for pasted in (
            inner, f"'{inner}'", f"log_format main '{head}'\n    '{tail}';",
            f"log_format  timed escape=default '{head}' # the viewer's\n '{tail}' ;\n",
            'log_format x "' + inner.replace('"', '\\"') + '";',
        ):
            self.assertEqual(self.fetches(self.LINE("2.500"), "--log-format", pasted), [f"{T + 7}.5 192.0.2.1 /a b.ts 99"], pasted)

    def test_apache_as_it_is_pasted(self):
        inner = r'%h %l %u %t \"%r\" %>s %b \"%{User-Agent}i\" %D'
        for pasted in (inner, inner.replace("\\", ""), f'"{inner}"', f'LogFormat "{inner}" timed', f'CustomLog logs/a "{inner}"'):
            self.assertEqual(self.fetches(self.LINE(2500000), "--log-format", pasted), [f"{T + 10} 192.0.2.1 /a b.ts 99"], pasted)

    def test_fields_of_every_shape(self):
        for pasted, line, expected in (
            ("$msec|$remote_addr:$remote_port|$scheme://$host$uri$is_args$args|$status|$bytes_sent",
             f"{T}.5|2001:db8::1:443|https://h/w?v=1|200|9", f"{T}.5 2001:db8::1 /w?v=1 9"),
            ("$time_local $http_x_forwarded_for $upstream_addr $request $body_bytes_sent",
             "31/Mar/2024:18:00:00 +0000 192.0.2.1, 10.0.0.1 a:80 : b:80 GET /a HTTP/1.1 9", f"{T} 192.0.2.1 /a 9"),
            ("""log_format j escape=json '{"t":"$time_iso8601","a":"$http_user_agent","u":"$uri","c":"$remote_addr","n":$bytes_sent}';""",
             r'{"t":"2024-03-31T18:00:00+00:00","a":"x\",\"u\":\"y","u":"/\u0061","c":"c","n":9}', f"{T} c /a 9"),
            (r"%a\t%{%F %T}t.%{msec_frac}t %{%z}t\t%m\t%U%q\t%400,501{Referer}i\t%O 100%%",
             "c\t2024-03-31 19:00:00.250 +0100\tGET\t/w?v=1\t-\t9 100%", f"{T}.25 c /w?v=1 9"),
            ("%h %{end:msec}t %{ms}T %U %B", f"c {T + 2}000 1500 /a 9", f"{T}.5 c /a 9"),
            ("%h %{sec}t %T %U %B", f"c {T} 60 /a 9", f"{T} c /a 9"),
        ):
            (found,) = self.fetches(line + "\n", "--log-format", pasted)
            self.assertEqual(found.replace(" h/", " /"), expected, pasted)
        options = ("--log-format", "$msec $uri $bytes_sent $cookie_v ${took}ms", "--columns", "peer=cookie_v,elapsed=took:ms")
        self.assertEqual(self.fetches(f"{T + 1} /a 9 ann 1000ms\n", *options), [f"{T} ann /a 9"])

    def test_mistakes_are_named(self):
        for other in ("logformat squid %ts.%03tu %6tr %>a %Ss/%03>Hs %<st %rm %ru", "%ci:%cp [%tr] %ST %B %{+Q}r"):
            self.refuses("a\n", "--log-format", other, saying="number the fields", status=2)
        for pasted, saying, status in (
            (" - [] ", "single quotes", 2), ("$msec$status $uri", "nothing separates msec from status", 2),
            ("%h %t 100% x", "not one of Apache's", 2), ("$remote_addr $uri", "needs a time", 1),
            ("$msec|$uri", "a.log:1: the line does not fit", 1),
        ):
            self.refuses(self.LINE(1), "--log-format", pasted, saying=saying, status=status)
        self.refuses(self.LINE(1), "--log-format", "%t %r", "--trace-format", "s3", saying="not both", status=2)


class Columns(Reading):
    def test_brackets_and_quotes_are_one_field(self):
        line = '192.0.2.1 - - [31/Mar/2024:20:00:10 +0200] "GET /a HTTP/1.1" 200 9 "-" "a, \\"b\\", c" 10\n'
        for columns in (
            "time=4,peer=1,video=5,status=6,sent=7,elapsed=10", "time=1,peer=2,video=4,size=6,elapsed=10",
            "time=time,peer=client,video=url,sent=bytes,elapsed=10", "elapsed=10",
        ):
            self.assertEqual(self.fetches(line, "--columns", columns), [f"{T} 192.0.2.1 /a 9"], columns)
        line = '[2024-03-31 18:00:00] [edge 1] ann "The Tide" 60\n'
        self.refuses(line, saying=["--log-format", "[a b]"])
        self.assertEqual(self.viewings(line, "--columns", "time=1,peer=3,video=4,watch=5"), [f"{T},ann,The Tide,60"])

    def test_an_offset_in_a_field_of_its_own(self):
        self.assertEqual(self.viewings("31/Mar/2024:20:00:00 +0200 a\n", "--columns", "time=1,video=3"), [f"{T},0,a,3600"])
        text = "at,tz,video\n2024-03-31 23:30,+05:30,a\n2024-03-31 11:00,PDT,b\n"
        options = ("--columns", "time=at,zone=tz,video=video")
        self.assertEqual(self.viewings(text, *options), [f"{T},0,a,3600", f"{T},1,b,3600"])
        self.refuses(text + "2024-03-31 11:00,IST,c\n", *options, saying=["a.log:4:", "zone"])

    def test_multiples_of_units(self):
        text = "t,v,w,l\n0,a,3,2000000000\n2,b,1,2000000000\n"
        rows = self.convert(self.write("t.csv", text), "--columns", "time=t:10min,video=v,watch=w:15s,length=l:100ns")
        self.assertEqual([(row["time"], row["watch"], row["length"]) for row in rows], [("0", "45", "200"), ("1200", "15", "200")])
        for unit in ("0s", "999999999d", "2excel"):
            self.refuses(text, "--columns", f"time=t:{unit},video=v", saying="no unit")

    def test_only_some_events_count(self):
        text = "time,video,event\n0,a,Play\n1,a,pause\n2,b,resume\n"
        self.assertEqual(self.viewings(text, "--columns", "event=event:play|resume"), ["0,0,a,3600", "2,1,b,3600"])
        self.assertIn("other events, left out: 1", self.notes)
        self.refuses(text, "--columns", "event=event", saying="event=type:play", status=2)

    def test_rows_wrapped_in_an_object(self):
        rows = [{"time": i, "video": f"v{i % 7}", "tags": [{"id": "]"}]} for i in range(9000)]
        expected = [f"{i},{i},v{i % 7},3600" for i in range(9000)]
        page = lambda part: {"id": 1, "timestamp": T, "links": [{"rel": "next"}], "body": {"items": part, "more": [{"x": "]"}]}}
        for text in (
            json.dumps(page(rows)), json.dumps(page(rows), indent=1),
            "\n".join(json.dumps(page(part)) for part in (rows[:5000], [], rows[5000:])),
        ):
            self.assertTrue(self.viewings(text) == expected)
        self.assertEqual(self.viewings(json.dumps(page([{"a": 5, "b": "x"}])), "--columns", "time=a,video=b"), ["0,0,x,3600"])
        self.refuses(json.dumps(page([rows[0], {"time": "x", "video": "a"}]), indent=1), saying="a.log:20: the time 'x'")
        self.refuses(json.dumps(page(rows))[:-5000], saying="not a whole JSON object")
        nested = json.dumps({"time": 1, "video": "a", "events": [{"time": 5, "id": "x"}]}) + "\n"
        self.assertEqual(self.viewings(2 * nested), ["0,0,a,3600", "0,1,a,3600"])


class Guesses(Reading):
    def test_the_parts_of_a_url_are_found_in_columns_of_their_own(self):
        for host, query in (("host", "args"), ("server_name", "query"), ("authority", "url.query")):
            text = f"time,ip,{host},path,{query},status,bytes\n0,c,a.tv,/p,v=1,200,9\n1,c,b.tv,/p,v=2,200,9\n"
            self.assertEqual(self.fetches(text, columns="object"), ["/p?v=1", "b.tv/p?v=2"])
        text = "time,url,query,status,bytes\n0,/p,red fox,200,9\n"
        self.assertEqual(self.fetches(text, columns="object"), ["/p"])

    def test_the_host_is_found_wherever_a_common_log_has_it(self):
        time, request = "[31/Mar/2024:18:00:00 +0000]", '"GET /p HTTP/1.1" 200 9 "-" "UA"'
        for line in (
            f"192.0.2.1 HOST - {time} {request}", f'192.0.2.1 - - {time} "HOST" {request}',
            f"192.0.2.1 - - {time} {request} HOST", f'192.0.2.1 - - {time} {request} rt=0.100 sn="HOST"',
        ):
            text = "".join(line.replace("HOST", host) + "\n" for host in ("a.tv", "b.tv"))
            self.assertEqual(self.fetches(text, columns="peer object"), ["192.0.2.1 /p", "192.0.2.1 b.tv/p"], line)

    def test_the_fullest_of_two_spellings_of_the_url_is_read(self):
        text = "time,uri,request_uri,request,status,bytes\n0,/p,/p?v=1,GET /p?v=1 HTTP/1.1,200,9\n"
        self.assertEqual(self.fetches(text, columns="object"), ["/p?v=1"])
        self.refuses("time,uri,request_uri,status,bytes\n0,/rewritten,/p,200,9\n", saying="could be the video")

    def test_clients_and_outcomes_are_known_by_their_values(self):
        text = "time,via,who,url,status,bytes,waf,how\n0,10.0.0.1,192.0.2.1,/p,200,9,PASS,Miss\n"
        text += "1,10.0.0.1,192.0.2.2,/p,200,9,PASS,Hit\n"
        self.assertEqual(self.fetches(text, columns="peer outcome"), ["192.0.2.1 MISS", "192.0.2.2 HIT"])

    def test_the_client_behind_a_proxy(self):
        for row in (
            {"time": T, "ip": "10.0.0.1", "url": "/p", "status": 200, "bytes": 9, "http_x_real_ip": "192.0.2.1"},
            {"ts": T, "msg": "handled request", "size": 9, "status": 200,
             "request": {"uri": "/p", "client_ip": "10.0.0.1", "headers": {"X-Forwarded-For": ["192.0.2.1"]}}},
            {"StartUTC": "2024-03-31T18:00:00Z", "RequestPath": "/p", "DownstreamContentSize": 9,
             "ClientHost": "10.0.0.1", "request_X-Forwarded-For": "192.0.2.1"},
        ):
            for before in ("", "web-1  | ", "2024-03-31T18:00:00Z stdout F "):
                self.assertEqual(self.fetches(f"{before}{json.dumps(row)}\n" * 2, columns="peer"), ["192.0.2.1"] * 2)

    def test_haproxy_has_captured_headers_and_notices(self):
        tag = "Mar 31 18:00:00 lb haproxy[7]: "
        start = tag + "10.0.0.1:5000 [31/Mar/2024:18:00:00.000] "
        line = (start + 'in be/a 0/0/1/7/8 200 9 - - ---- 1/1/0/0/0 0/0 {{{}|An Agent||{}}} {{{}}} "GET /p HTTP/1.1"\n').format
        text = f"{tag}Proxy in started.\n" * 4 + line("a.tv", "192.0.2.1", "MISS")
        text += f"{start}in/1: SSL handshake failure\n" + line("b.tv", "192.0.2.2", "HIT") * 5
        rows = self.fetches(text, columns="peer object outcome")
        self.assertEqual(rows, ["192.0.2.1 /p MISS"] + ["192.0.2.2 b.tv/p HIT"] * 5)
        self.refuses(text + line("a.tv", "", "")[:-30] + "\n", saying="does not fit")

    def test_a_line_of_thousands_of_fields_is_read_like_any_other(self):
        line = '::1:5000 [31/Mar/2024:18:00:00.000] in be/a 0/0/1/7/8 200 9 - - ---- 1/1/0/0/0 0/0 {{{}}} "GET /p HTTP/1.1"\n'
        self.assertEqual(self.fetches(line.format("|" * 5000) * 20, columns="peer sent"), ["::1 9"] * 20)

    def test_a_port_is_cut_from_an_ipv6_address_without_brackets(self):
        for name in ("haproxy.log", "alb.log"):
            text = (SAMPLES / name).read_text().replace("192.0.2.", "2001:db8::")
            self.assertEqual(self.fetches(text, columns="peer"), ["2001:db8::1", "2001:db8::2", "2001:db8::2"], name)

    def test_s3_has_lines_without_a_request(self):
        text = (SAMPLES / "s3.log").read_text()
        text += "o b [31/Mar/2024:18:00:00 +0000] 192.0.2.9 u 1 BATCH.DELETE.OBJECT a.mp4 - 204 - - 9 - - - - -\n"
        self.assertEqual(len(self.fetches(text)), len(FETCHES))
        self.refuses(text.replace("BATCH.DELETE", "REST.GET"), saying="does not fit")

    def test_fields_are_found_after_health_checks_and_among_odd_values(self):
        line = '10.0.0.1 - - [31/Mar/2024:18:00:00 +0000] "GET /p HTTP/1.1" {} 9 "-" "UA" "{}" {}\n'.format
        text = line(404, "-", "-") * 300 + line(404, "unknown", "-") + line(404, "nonsense", "-")
        text += line(200, "192.0.2.1", "HIT") * 10
        self.assertEqual(set(self.fetches(text, columns="peer outcome")), {"192.0.2.1 HIT"})

    def test_manifests_make_no_viewing(self):
        urls = ("/a.ism/Manifest", "/a.ism/manifest(format=m3u8-aapl)", "/a.m3u8;jsessionid=1.2", "/a.mp4")
        text = "time,ip,url,status,bytes\n" + "".join(f"0,c,{url},200,625000\n" for url in urls)
        self.assertEqual(self.viewings(text), ["0,c,/a.mp4,1"])

    def test_the_size_of_a_file_is_not_what_a_range_sent(self):
        sent = self.fetches("time,ip,url,status,file_size\n0,c,/a.mp4,206,2250000000\n", columns="sent")
        self.assertEqual(sent, [str(4 * 625000)])
        self.assertIn("100.0% of demand is in requests without byte counts", self.notes)

    def test_sizes_that_differ_from_row_to_row_may_be_what_was_sent(self):
        def demand(text, *options):
            (row,) = self.rows("trace", "inspect", self.write("a.log", text), *options)
            return int(row["demand_bytes"])

        self.assertEqual(demand("time,video,status,bytes_sent\n0,a,200,9000000\n1,a,200,3000000\n"), 12000000)
        for text in ("time,url,bytes\n0,/a,9000000\n1,/a,3000000\n", "0 7 3000000\n1 7 9000000\n"):
            self.viewings(text)
            advice = re.search(r"warning: 33.3% of demand .* (--columns sent=\S+)", self.notes)[1].split()
            self.assertEqual((demand(text), demand(text, *advice)), (18000000, 12000000))

    def test_a_long_reply_is_offered_wherever_it_stands(self):
        for text in (
            'c - - [31/Mar/2024:19:00:00 +0000] "GET /p HTTP/1.1" 200 9 "-" "UA" 300 rt=3600.000 cs=HIT\n',
            f"timestamp,url,status,bytes,time_taken\n{T + 3600},/p,200,9,3600.000\n",
        ):
            self.fetches(text)
            advice = re.search("warning: .* (--columns elapsed=\\S+)", self.notes)[1].split()
            self.assertEqual(self.fetches(text, *advice, columns="time"), [str(T)])

    def test_doubts_about_objects_are_told_with_the_options_that_end_them(self):
        for urls, objects, choices in (
            (("http://a.tv/p.ts", "http://b.tv/p.ts"), 2, {"--url-host ignore": 1, "--url-host keep": 2}),
            (("/play.php?token=a", "/play.php?token=b"), 1, {"--url-query all": 2, "--url-query none": 1}),
            (("/play?s=1&e=1", "/play?s=1&e=2"), 2, {"--url-query none": 1}),
            (("/p.mp4?", "/p.mp4?"), 1, {"--url-query none": 1}),
            (("/p.mp4?e=1711908000", "/p.mp4?e=1711909000"), 1, {}),
        ):
            text = "time,url,status,bytes\n" + "".join(f"0,{url},200,9\n" for url in urls)
            self.assertEqual(len(set(self.fetches(text, columns="object"))), objects, urls)
            self.assertEqual(re.findall(r"--url-\w+ \w+", "".join(re.findall("% of demand.*", self.notes))), list(choices))
            for option, count in choices.items():
                self.assertEqual(len(set(self.fetches(text, *option.split(), columns="object"))), count, option)
                self.assertNotIn("% of demand", self.notes)

    def test_an_empty_column_never_wins(self):
        self.assertEqual(self.viewings("time,user_id,ip,video_id,title\n0,,c,,a\n"), ["0,c,a,3600"])
        text = "time,user_id,ip,url,status,bytes\n0,u,c1,/a,200,9\n1,u,c2,/a,200,9\n2,,c3,/a,200,9\n"
        self.assertEqual(self.fetches(text, columns="peer"), ["u", "u", "c3"])

    def test_urls_with_bytes_sent_are_a_log(self):
        self.assertEqual(self.fetches("time,url,bytes_sent\n0,/a,9\n", columns="object sent"), ["/a 9"])

    def test_a_request_time_is_taken_off_an_end_only(self):
        row = '{{"{}": {}, "uri": "/a", "status": 200, "bytes_sent": 9, "request_time": {}}}\n'.format
        for name, took, start in (("msec", "2.000", T - 2), ("start_time", "2.000", T), ("time", "2000", T)):
            self.assertEqual(self.fetches(row(name, T, took), columns="time"), [str(start)], name)
        self.assertEqual(self.viewings(f"request_time,video,status\n{T},a,200\n"), [f"{T},0,a,3600"])

    def test_points_that_are_decimal_stay_so(self):
        for watches in (("6.300", "2.500"), ("6.345", "572"), ("6.300", "572", "0.5")):
            rows = self.viewings("time;video;watch\n" + "".join(f"0;a;{watch}\n" for watch in watches))
            self.assertEqual([float(row.split(",")[3]) for row in rows], list(map(float, watches)))

    def test_an_encoding_outranks_the_guess_of_a_binary_format(self):
        text = "time,video\n0,a\n1,bcdef\n\n".encode("utf-32-le")
        self.assertEqual(self.viewings(text, "--encoding", "UTF-32LE"), ["0,0,a,3600", "1,1,bcdef,3600"])
        records = struct.pack("<IQIq", 0, 5, 625000, -1)
        self.assertEqual(self.viewings(records, "--encoding", "cp1251"), ["0,0,5,1"])


if __name__ == "__main__":
    main()
