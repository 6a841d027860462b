"""Traces in every layout, as people save them, and with what can be wrong in them."""

import csv
import gzip
import io
import math
import random
import struct
import tarfile

from support import SOURCE, Case, main

SAMPLES = SOURCE / "tests" / "workloads" / "samples"
HEADER = "time,peer,video,watch,length\n"
NATIVE = (SAMPLES / "native.csv").read_text(encoding="utf-8")
T = 1711908000  # 2024-03-31 18:00:00 UTC

PILOT = '"Tide, The: Season 1: ""Pilot"""'
LAYOUTS = {
    "events.jsonl": [f"{T},ann,Amélie,600,600", f"{T + 10}.5,7,42,90.25,90.25", f"{T + 20},bo,Amélie,600,600"],
    "records.oracleGeneral": ["0,0,5,1,1", f"2,1,{2**64 - 1},2,2", "5,2,5,1,1"],
    "webcachesim.tr": ["0,0,11,1,1", "3,1,12,2,2", "8,2,11,1,1"],
    "ids.txt": [f"{i},{i},{video},3600,3600" for i, video in enumerate(["007", "7", "late news", "007"])],
    "movielens.csv": [f"1260759{row},3600,3600" for row in ("100,1,29", "200,1,31", "300,2,31")],
    "movielens.dat": [f"978300{row},3600,3600" for row in ("100,1,29", "200,1,031", "300,2,031")],
    "umass.dat": [
        "1201600000.25,198.51.100.1,aaaaaaaaaaA,3600,3600",
        "1201600003.5,198.51.100.2,bbbbbbbbb-B,3600,3600",
        "1201600009.75,198.51.100.2,aaaaaaaaaaA,3600,3600",
    ],
    "history.csv": [f"{T},Main,{PILOT},45,1290", f"{T + 1800},Main,Orchard,3723,3723", f"{T + 7200},Kids,{PILOT},1290,1290"],
    "operator-end.csv": [f"{T},s1,a9,600,600", f"{T + 300},s2,a9,30.5,600", f"{T + 3600},s1,a3,3600,3600"],
    "operator-duration.csv": [
        f"{T},c1,Orchard,90,5400", f"{T + 1800},c2,Orchard,5400,5400", f"{T + 54900},c1,Signal,1200,2670"
    ],
}


def zstd(data):
    """One frame of one stored block."""
    return b"\x28\xb5\x2f\xfd\xa0" + struct.pack("<I", len(data)) + struct.pack("<I", len(data) << 3 | 1)[:3] + data


class Traces(Case):
    def convert(self, *arguments, **options):
        done = self.vodemu("trace", "convert", *arguments, encoding="utf-8", **options)
        self.notes = done.stderr
        self.assertTrue(done.stdout.startswith(HEADER))
        return done.stdout.splitlines()[1:]

    def read(self, contents, *arguments):
        return self.convert(self.write("t.csv", contents), *arguments)

    def refuses(self, contents, saying, *arguments, status=1):
        self.refused("trace", "inspect", self.write("t.csv", contents), *arguments, saying=saying, status=status)

    def test_each_layout(self):
        for name, expected in LAYOUTS.items():
            with self.subTest(name):
                self.assertEqual(self.convert(SAMPLES / name), expected)
        self.refused("trace", "convert", SAMPLES / "movielens.tsv", saying="--columns time=4,peer=1,video=2")
        rows = self.convert(SAMPLES / "movielens.tsv", "--columns", "time=4,peer=1,video=2")
        self.assertEqual(rows, [f"881250{row},3600,3600" for row in ("100,1,29", "200,1,31", "300,2,31")])
        self.assertEqual(self.read("1 2 3\n", "--trace-format", "ids"), ["0,0,1 2 3,3600,3600"])

    def test_files_as_people_save_them(self):
        head, *rows = NATIVE.splitlines()
        european = NATIVE.replace(",", ";").replace("; The", ", The").replace("90.25", "90,25").replace("4.5", "4,5")
        data = NATIVE.encode()
        saved = {
            "mark": NATIVE.encode("utf-8-sig"),
            "utf-16": NATIVE.replace("\n", "\r\n").encode("utf-16"),
            "utf-16 unmarked": NATIVE.encode("utf-16-be"),
            "utf-32": NATIVE.encode("utf-32"),
            "windows-1252": NATIVE.encode("cp1252"),
            "decomposed": NATIVE.replace("é", "e\u0301"),
            "cr": NATIVE.replace("\n", "\r"),
            "no final newline": NATIVE.rstrip(),
            "blank rows": NATIVE.replace("\n", "\n\n,,,,\n"),
            "title": "Video views by time\nexported 2024-04-01,,\n\n" + NATIVE,
            "trailing separators": NATIVE.replace("\n", ",\n"),
            "decimal commas": "sep=;\n" + european.replace("0.5", "0,5"),
            "mixed marks": european,
            "spaces": NATIVE.replace(",", ", ").replace(",  The", ", The"),
            "letter case": NATIVE.replace(head, "Timestamp,User ID,movieId,WATCH TIME,Runtime （s）"),
            "no units": NATIVE.replace(head, head + "\n,,,-,-"),
            "units": NATIVE.replace(head, head + "\n[s],,,s,sec"),
            "unnamed last column": head + ",\n" + "".join(f"{row},{i}\n" for i, row in enumerate(rows)),
            "a name that starts with a digit": head + ",4k\n" + "".join(f"{row},no\n" for row in rows),
            "joined with cat": "\n".join([head, *rows[:2], "\ufeff" + head, *rows[2:]]),
            "gzip members": gzip.compress(data[:50]) + gzip.compress(data[50:]),
            "zstd frames": zstd(data[:50]) + zstd(data[50:]),
        }
        for name, contents in saved.items():
            with self.subTest(name):
                self.assertEqual(self.read(contents), rows)
        cyrillic = self.read("time,video\n0,Мир\n".encode("cp1251"), "--encoding", "cp1251")
        self.assertEqual(cyrillic, ["0,0,Мир,3600,3600"])
        self.assertEqual(self.read('// exported\n{"time": 1, "video": "a"}\n'), ["0,0,a,3600,3600"])

    def test_rows_that_straddle_the_read_buffer(self):
        rows = [f'{i},p{i % 9},"v,{i % 7}",{i % 50}.5,60' if i % 11 else f"{i},{i},{i % 7},1,60" for i in range(20000)]
        text = (HEADER + "\n".join(rows) + "\n").replace("\n", "\r\n")
        self.assertEqual(self.read(gzip.compress(text.encode("utf-16"), 1)), rows)
        self.refuses(text + "1,2,3,x,5\n", "t.csv:20002: the watch 'x'")

    def test_records_of_no_size_are_left_out(self):
        records = b"".join(struct.pack("<IQIq", i, i % 3, 625000 * (i % 2), -1) for i in range(3000))
        rows = self.read(records)
        self.assertEqual((len(rows), rows[:2]), (1500, ["0,0,1,1,1", "2,1,0,1,1"]))
        self.assertIn("records of size 0, left out: 1,500", self.notes)
        self.refuses(records[48:72], "no requests; records of size 0")

    def test_parts_and_standard_input_make_one_trace(self):
        self.write("b.json", '{"ts": 5, "video": "y"}\n{"ts": 1, "video": "z"}\n')
        rows = self.convert("-", "b.json", "--video-length", 9, input="time,video\n5,x\n")
        self.assertEqual(rows, ["0,0,z,9,9", "4,1,x,9,9", "4,2,y,9,9"])
        self.refused("trace", "inspect", "b.json", "b.json", saying="twice", status=2)
        self.refused("trace", "inspect", saying="name the trace", status=2)

    def test_spellings_of_time(self):
        for written, expected in {
            f"{T}.123456789": f"{T}.123456789", f"{T}123": f"{T}.123", f"{T}123456": f"{T}.123456",
            f"{T}123456789": f"{T}.123456789", "2024-03-31T23:30:00.25+05:30": f"{T}.25",
            "3/31/2024 6:00 PM": T, "31/03/24 18:00": T, "31-Mar-2024 18:00:00": T, "20240331180000": T,
        }.items():
            self.assertEqual(self.read(f"time,video\n{written},a\n"), [f"{expected},0,a,3600,3600"])
        rows = self.read("date,time,end,video\n2024-03-31,23:59:00,00:01:00,a\n")
        self.assertEqual(rows, [f"{T + 21540},0,a,120,120"])

    def test_an_ambiguous_file_names_the_option_that_settles_it(self):
        for text, option, value, expected in (
            ("time,video\n01/02/2024 00:00,a\n", "--date-order", "dmy", "1706745600,0,a,3600,3600"),
            ("time;video;watch\n0;a;1,500\n", "--decimal", "comma", "0,0,a,1.5,1.5"),
            ("time;video;watch;ratio\n0.5;a;1.500;0,5\n", "--decimal", "comma", "0,0,a,1500,1500"),
            ("date,event_date,video\n2024-03-30,2024-03-31,a\n", "--columns", "time=event_date,video=video", f"{T - 64800},0,a,3600,3600"),
            ("time,movie_id,item_id\n0,a,b\n", "--columns", "time=time,video=item_id", "0,0,b,3600,3600"),
            ("time,video\n45382.75000000,a\n", "--columns", "time=time:excel,video=video", f"{T},0,a,3600,3600"),
            (f"a,{T}\n", "--columns", "time=2,video=1", f"{T},0,a,3600,3600"),
        ):
            self.refuses(text, f"{option} {value}")
            self.assertEqual(self.read(text, option, value), [expected])
        self.refuses(NATIVE, "did you mean 'video'", "--columns", "time=time,video=vidoe")
        self.refuses(NATIVE, "video=COLUMN is missing", "--columns", "time=1", status=2)

    def test_a_short_year_may_come_first(self):
        text = "time,video\n24/03/31 18:00,a\n24/04/01 18:00,a\n"
        self.refuses(text, "--date-order ymd")
        starts = [str(T), str(T + 86400)]
        self.assertEqual([row[:10] for row in self.read(text, "--date-order", "ymd")], starts)
        text = "time,video\n31/03/24 18:00,a\n01/04/24 18:00,a\n"
        self.assertEqual([row[:10] for row in self.read(text)], starts)

    def test_the_order_of_dates_may_show_late(self):
        text = "time,video\n" + "3/1/2024 0:00,a long title\n" * 20000 + "3/31/2024 18:00,z\n"
        rows = self.read(text)
        self.assertEqual((rows[0], rows[-1]), ("1709251200,0,a long title,3600,3600", f"{T},20000,z,3600,3600"))

    def test_where_a_length_comes_from(self):
        self.write("c.csv", "video,length\nunused,5\nlisted,10\n")
        text = "time,video,watch,length,size\n0,listed,99,50,\n1,row,5,20,\n2,row,-1,30,625000\n3,row,5,0,\n"
        text += "4,sized,99,,1250000\n5,watched,7,0,0\n6,watched,8,,\n7,bare,0,,\n"
        rows = [row.split(",", 2)[2] for row in self.read(text, "--catalog", "c.csv", "--export-catalog", "out.csv")]
        expected = "listed,10,10 row,5,30 row,30,30 row,5,30 sized,2,2 watched,7,8 watched,8,8 bare,0,3600"
        self.assertEqual(rows, expected.split())
        self.assertIn("cut to their video's length: 2", self.notes)
        self.assertIn("does not list: 4", self.notes)
        written = (self.folder / "out.csv").read_text().split()
        self.assertEqual(written[1:4], ["unused,5,3125000", "listed,10,6250000", "row,30,625000"])
        rows = self.read(text, "--catalog", "c.csv", "--ignore-size", "--video-length", 6, "--duration", 2.5)
        self.assertEqual(rows, ["0,0,listed,6,6", "1,1,row,5,6", "2,2,row,6,6"])

    def test_doubtful_units_and_unread_columns_are_warned_of(self):
        self.read("time,video,duration\n0,a,5400000\n")
        self.assertIn("--columns time=time,video=video,watch=duration:ms", self.notes)
        self.read("time,user,video,duration\n" + "".join(f"{10 * i},u,{i},9000\n" for i in range(9)))
        self.assertIn("watch=duration:ms", self.notes)
        self.read("time,video,total_watch_frames\n0,a,5\n")
        self.assertIn("warning: the column 'total_watch_frames' is not read", self.notes)
        self.read(f"time_ms,video\n{T},a\n")
        self.assertIn("look like Unix times in a larger unit", self.notes)
        self.read("time,video\n1.711908E+09,a\n")
        self.assertIn("a spreadsheet has rounded the times", self.notes)
        self.read(NATIVE)
        self.assertNotIn("warning", self.notes)

    def test_names_that_the_rows_contradict_stop_the_run(self):
        for text, columns, expected in (
            ("id,time,stream\n1,0,x\n2,1,y\n3,2,x\n", "time=time,video=stream", "2,2,x,3600,3600"),
            ("date,time,video\n2024-03-31,64800,a\n", "time=time,date=date,video=video", f"{T},0,a,3600,3600"),
            ("date,time,video\n2024-03-31 18:00,30,a\n", "time=date,video=video", f"{T},0,a,3600,3600"),
            ("start,end,video,duration\n0,60,a,5400\n", "time=start,video=video,end=end", "0,0,a,60,60"),
            ("start,end,video,duration\n0,600,a,10\n", "time=start,video=video,end=end", "0,0,a,600,600"),
        ):
            self.refuses(text, f"--columns {columns}")
            self.assertEqual(self.read(text, "--columns", columns)[-1], expected)
        self.assertEqual(self.read("start,end,video,duration\n0,600,a,480\n"), ["0,0,a,480,480"])
        self.assertEqual(len(self.read("id,time,country\n1,0,x\n2,1,y\n1,2,x\n")), 3)
        self.refuses("date,time,video\n2024-03-31 18:00,18:00:00,a\n", "a time of day of its own")
        self.refuses("time,user,video\n0,u,a\ntime,video,user\n1,a,u\n", "t.csv:3: the columns change", "--skip-bad-rows")
        self.write("c.csv", "id,title,length\n7,Up,5\n")
        self.refuses("time,video\n0,7\n", "--catalog-columns video=id,length=length or", "--catalog", "c.csv")

    def test_what_other_programs_export(self):
        for text, expected in (
            ("start_date,end_date,video\n2024-03-31 18:00,2024-03-31 18:30,a", "1800,1800"),
            ("Date,Time of Day,video\n2024-03-31,18:00,a", "3600,3600"),
            ("date,time_of_day,video\n2024-03-31 18:00,evening,a", "3600,3600"),
            (f"time,video,Duration (hh:mm)\n{T},a,01:30", "5400,5400"),
            (f"time,video,Duration (mm:ss)\n{T},a,01:30", "90,90"),
            (f"time,video,duration\n{T},a,1 days 00:00:05", "86405,86405"),
            (f"time,video,end\n{T},a,-1", "3600,3600"),
            ("time,video,end\n2024-03-31 18:00,a,NaT", "3600,3600"),
            ("time,video\nSun Mar 31 18:00:00 UTC 2024,a", "3600,3600"),
            ("time,video\nSun Mar 31 2024 20:00:00 GMT+0200 (Central European Summer Time),a", "3600,3600"),
            ('time,video\n"March 31, 2024 at 6:00 PM",a', "3600,3600"),
            (f"time,video,status,duration\n{T},a,200,9\n{T},b,404,1", "9,9"),
            (f"time,video,status,duration\n{T},a,done,9", "9,9"),
        ):
            self.assertEqual(self.read(text), [f"{T},0,a,{expected}"], text)
        self.refuses("time,video\n2024-03-31 18:00 CEST,a\n", "an offset such as")
        self.refuses("<!DOCTYPE html>\n<body>\n", "a web page")
        self.refuses(bytes(48), "no requests")
        self.refuses('{"a":"' + "y" * 2**20, "one object a line")
        self.refuses("y" * 3 * 2**20, "longer than the limit")

    def test_logs_as_servers_write_them(self):
        line = '{} [31/Mar/2024:18:00:00 +0000] "GET {} HTTP/1.1" 200 625000\n'.format
        for before in ("Mar 31 18:00:00 edge1 nginx: {} - -", "{}, 10.0.0.1 - -", "10.0.0.1:443 {} - -", "{} - ann lee"):
            rows = self.read(line(before.format("192.0.2.1"), "/my film.mp4"))
            self.assertEqual(rows, [f"{T},192.0.2.1,/my film.mp4,1,1"], before)
        self.assertEqual(self.read(line("c - -", "/v/a?token=1"), "--video-pattern", "/v/(.*)"), [f"{T},c,a,1,1"])
        for pattern in ("/v/(.+?)/", r"/v/([\w-]+)"):
            self.refuses(line("c - -", "/v/w/"), "expressions have no", "--video-pattern", pattern, status=2)
        text = "#Fields: date time c-ip cs-uri-stem cs-uri-query sc-status sc-bytes\n"
        text += "".join(f"2024-03-31\t18:00:00\tc\t/watch\t{query}\t200\t625000\n" for query in ("v=1", "v=2", "-"))
        self.assertEqual([row.split(",")[2] for row in self.read(text)], ["/watch?v=1", "/watch?v=2", "/watch"])
        self.assertEqual(self.read(text, "--video-pattern", "v=(.)"), [f"{T},c,1,1,1", f"{T},c,2,1,1"])
        row = '{{"time": {}, "user": "-", "ip": "c", "request": "{} /a.mp4 HTTP/2.0", "status": 200}}\n'.format
        self.assertEqual(self.read(row(T, "GET") + row(T, "HEAD")), [f"{T},c,/a.mp4,3600,3600"])

    def test_rows_that_may_mean_something_else_are_warned_of(self):
        for text, warning in (
            ('time,video,watch\n0,"Heat,1\n1,Up,2\n2,12",3\n3,x,4\n', "line 2, where a stray quote"),
            ("time,video\n0,7.12346E+18\n", "a spreadsheet has rounded"),
            ("time,user,video\n0,NULL,a\n", "the id 'NULL'"),
            ("time,video,views\n0,a,100\n", "'views' is not read"),
            ("time,video,event\n0,a,pause\n", "'event' is not read"),
            ("date,hour,video\n2024-03-31,18,a\n", "only dates"),
        ):
            self.read(text)
            self.assertIn(warning, self.notes)
        for catalog, warning in (
            ("video,runtime\na,96\n", "length=runtime:min"),
            ("video,length,size\na,5400,3400\n", "under 10 kbit/s"),
            ("video,length,bitrate\na,5400,8000\n", "'bitrate' is not read"),
        ):
            self.read("time,video\n0,a\n", "--catalog", self.write("c.csv", catalog))
            self.assertIn(warning, self.notes)
        self.read("time,video\n0,a\n", "--duration", "2h")
        self.assertIn("the rest of --duration is idle", self.notes)
        self.write("links.csv", 'peer,cache\n1,"A,B"\n')
        self.assertIn("read as one cache", self.vodemu("run", "--policy", "none", "--topology", "links.csv").stderr)

    def test_a_malformed_row_stops_or_is_skipped(self):
        for row, cause in {
            "x,p,v,1,1": "the time 'x'", "2,p,,1,1": "the video is empty", "2,p,v,NaN,1": "the watch 'NaN'",
            "2,p,v,-3,1": "the watch '-3' is negative", "2,p,v": "the row has 3 fields",
            "2,p,v,1,1,1": "the row has 6 fields", '2,p,"v,1,1': "a quote is not closed",
            "1e30,p,v,1,1": "the time '1e30' is too large", f"2,p,{'v' * 4097},1,1": "the video 'vvv",
            f"2,{'p' * 2**20},v,1,1": "the row is longer",
        }.items():
            text = f"{HEADER}1,p,v,1,1\n{row}\n3,p,v,1,1\n"
            self.refuses(text, f"t.csv:3: {cause}")
            self.assertEqual(self.read(text, "--skip-bad-rows"), ["0,p,v,1,1", "2,p,v,1,1"])
            self.assertIn("malformed rows skipped: 1", self.notes)

    def test_a_stray_timestamp_is_refused_with_its_line(self):
        for stray in (0, T + 10**9):
            text = f"time,video\n{T},a\n{stray},b\n{T + 5},c\n{T + 9},d\n"
            self.refuses(text, ["t.csv:3:", "stray"])
            self.assertEqual([row.split(",")[2] for row in self.read(text, "--skip-bad-rows")], ["a", "c", "d"])
            self.assertEqual(len(self.read(text, "--max-gap", "30000d")), 4)
        self.refuses("time,video\n0,a\n1,a\n5000000000,a\n5000000001,a\n", "limit of 100 years")

    def test_damaged_and_foreign_files_are_refused(self):
        data, archive = NATIVE.encode(), io.BytesIO()
        with tarfile.open(fileobj=archive, mode="w:gz") as tar:
            tar.add(SAMPLES / "native.csv", "native.csv")
        packed = gzip.compress(data)
        for contents, saying in (
            (packed[:-3], "truncated"), (packed[:-8] + bytes(8), "damaged"), (zstd(data)[:-1], "truncated"),
            ((SAMPLES / "records.oracleGeneral").read_bytes()[:-5], "record 3 has 19 of 24 bytes"),
            (NATIVE.encode("utf-16")[:-1], "not valid UTF-16"), (b"PK\3\4" + data, "zip"),
            (archive.getvalue(), "tar archive"), ("", "no requests"), (HEADER, "no requests"),
            (random.Random(1).randbytes(3000), "binary"),
        ):
            self.refuses(contents, saying, "--skip-bad-rows")

    def test_peers_must_be_in_the_topology(self):
        run = ("run", "--policy", "none", "--topology", SAMPLES / "topology.csv", "--trace")
        self.assertEqual(self.rows(*run, SAMPLES / "native.csv")[0]["requests"], "5")
        self.refused(*run, self.write("t.csv", HEADER + "0,7,v,1,1\n1,8,v,1,1\n"), saying="t.csv:3: the peer '8'")
        self.refused(*run, SAMPLES / "ids.txt", saying="no peer column")

    def test_convert_keeps_ids_as_text_and_its_input_safe(self):
        self.write("t.csv", "time,peer,video\n0,=1+1,@x\n1,,007\n")
        self.vodemu("trace", "convert", "t.csv", "--out", "n.csv")
        written = (self.folder / "n.csv").read_text().splitlines()[1:]
        self.assertEqual(written[0], "0,'=1+1,'@x,3600,3600")
        self.assertEqual(self.convert("n.csv"), written)
        self.refused("trace", "convert", "t.csv", "--out", "t.csv", saying="overwrite", status=2)
        self.vodemu("run", "--trace", "t.csv", "--policy", "none")
        for command in ("trace convert t.csv --out", "trace generate --out", "place --policy none --export"):
            self.refused(*command.split(), "vodemu.db", saying="a database", status=2)
        self.refused("trace", "convert", "absent.csv", "--out", "n.csv", saying="absent.csv")
        self.assertEqual((self.folder / "n.csv").read_text().splitlines()[1:], written)

    def test_inspect_counts(self):
        # 12, 6, 4 and 3 requests are exactly Zipf 1, and each viewing ends as the third after it starts.
        videos = "a" * 12 + "b" * 6 + "c" * 4 + "d" * 3
        self.write("t.csv", HEADER + "".join(f"{i},{i % 5},{video},3,10\n" for i, video in enumerate(videos)))
        (row,) = self.rows("trace", "inspect", "t.csv")
        expected = {"requests": 25, "peers": 5, "videos": 4, "span_seconds": 27, "demand_seconds": 75}
        expected |= {"peak_concurrency": 3, "mean_concurrency": 75 / 27, "zipf": 1, "seen_once_share": 0}
        for name, value in expected.items():
            self.assertAlmostEqual(float(row[name]), value, 5, name)
        page = self.vodemu("trace", "inspect", SAMPLES / "history.csv").stdout
        for text in ("watch = Duration", "Orchard", "2024-03-31T18:00:00Z", "50.0%", "put in order: 2"):
            self.assertIn(text, page)


class OffsetsAndRenditions(Case):
    def convert(self, text, *arguments):
        done = self.vodemu("trace", "convert", self.write("t.csv", text), *arguments)
        self.notes = done.stderr
        return [row.split(",", 2)[2] for row in done.stdout.splitlines()]

    def loads(self, *arguments, **options):
        (row,) = self.rows("run", "--caches", 1, "--capacity", "1TB", "--policy", "lru", *arguments, **options)
        return [float(row[name]) for name in ("hits", "demand_seconds", "server_bytes", "fill_bytes")]

    def test_an_offset_is_read_only_when_it_matters_or_is_named(self):
        text = "time,video,offset,watch\n0,a,0,5\n1,a,20,10\n2,a,,7\n3,a,25,-1\n"
        self.assertEqual(self.convert(text), ["video,watch,length", "a,5,10", "a,10,10", "a,7,10", "a,10,10"])
        self.assertIn("'offset' is not read", self.notes)
        expected = ["video,watch,length,offset", "a,5,30,0", "a,10,30,20", "a,7,30,0", "a,5,30,25"]
        self.assertEqual(self.convert(text, "--segment", 4), expected)
        self.assertEqual(self.convert(text, "--columns", "time=1,video=2,offset=3,watch=4"), expected)
        (row,) = self.rows("trace", "inspect", "t.csv", "--segment", 4)
        self.assertEqual((float(row["offset_share"]), float(row["demand_seconds"])), (0.5, 27))

    def test_a_watch_is_cut_where_the_video_ends(self):
        text = "time,video,offset_ms,watch,length\n0,a,8000,5,10\n1,a,99000,5,10\n"
        self.assertEqual(self.convert(text, "--segment", 4)[1:], ["a,2,10,8", "a,0,10,10"])
        self.assertIn("cut to their video's length: 2", self.notes)

    def test_where_play_stopped_gives_the_offset_or_the_watch(self):
        text = "time,video,watch,Bookmark\n0,a,60,0:10:00\n1,a,90,0:00:30\n2,a,,0:00:20\n"
        self.assertEqual(self.convert(text, "--segment", 4)[1:], ["a,60,600,540", "a,90,600,0", "a,20,600,0"])
        text = "time,video,start_position,stop_position\n0,a,10,25\n"
        self.assertEqual(self.convert(text, "--segment", 4)[1:], ["a,15,25,10"])
        self.refused("trace", "inspect", self.write("t.csv", text + "1,a,9,3\n"), "--segment", 4,
                     saying="t.csv:3: the stop_offset '3' is before the offset")

    def test_renditions_share_a_length_and_are_stored_apart(self):
        text = "time,video,watch,quality,kbps\n0,a,10,sd,800\n20,a,4,hd,4000\n40,a,2,sd,800\n60,b,5,hd,8000\n"
        self.assertEqual(self.convert(text)[1], "a,10,10")
        columns = "time=1,video=2,watch=3,"
        expected = ["a@sd,10,10,1000000", "a@hd,4,10,5000000", "a@sd,2,10,1000000", "b@hd,5,5,5000000"]
        self.assertEqual(self.convert(text, "--columns", columns + "rendition=4,bitrate=5")[1:], expected)
        self.assertEqual(self.convert(text, "--columns", columns + "bitrate=kbps")[1], "a@0.8Mbit/s,10,10,1000000")
        self.convert(text, "--columns", columns + "rendition=4")
        self.assertIn("renditions with no bitrate or size, taken to play at their video's rate: 3", self.notes)
        named = ("--trace", "t.csv", "--columns", columns + "rendition=4,bitrate=5")
        self.assertEqual(self.loads(*named), [1, 21, 8e6, 3e6])
        self.refused("run", *named, "--ladder", "1M,2M", saying="leave --ladder out", status=2)

    def test_a_followed_trace_gives_the_same(self):
        draw = random.Random(1)
        self.write("t.csv", "time,video,watch,length,offset,rate\n" + "".join(
            f"{i},v{draw.randrange(9)},{draw.randrange(40)},60,{draw.randrange(70)},{draw.choice('136')}\n"
            for i in range(300)
        ))
        columns = "time=1,video=2,watch=3,length=4,offset=5"
        for options in ([columns], [columns + ",bitrate=6:Mbit/s"], [columns, "--ladder", "1M:30%,4M:70%", "--seed", 7]):
            options = ("--trace", "t.csv", "--columns", *options)
            self.assertEqual(self.loads(*options, "--follow"), self.loads(*options))


class PublicTraces(Case):
    def check(self, name, *options, **expected):
        (row,) = self.rows("trace", "inspect", self.data(f"traces/{name}"), *options)
        self.assertEqual({key: float(row[key]) for key in expected}, expected)

    def warnings(self, name, *options):
        return self.vodemu("run", "--policy", "lru", "--trace", self.data(f"traces/{name}"), *options).stderr

    def test_kuairand(self):
        self.check("kuairand/views.csv.gz", requests=228329, peers=25156, videos=6361, demand_seconds=4687620.418)
        notes = self.warnings("kuairand/views.csv.gz", "--catalog", self.data("traces/kuairand/videos.csv"))
        self.assertIn("--catalog-columns video=video_id,length=video_duration:ms", notes)

    def test_lancaster_replays_with_its_offsets(self):
        path = self.data("traces/lancaster/runs.csv")
        with open(path) as file:
            runs = list(csv.DictReader(file))
        demand, fetches, distinct = 0, 0, {}
        for run in runs:
            offset, length = float(run["offset"]), float(run["length"])
            stop = min(offset + float(run["watch"]), length)
            for segment in range(int(offset // 4), math.ceil(stop / 4)) if stop > offset else ():
                distinct[run["video"], segment] = min(4, length - 4 * segment)
                demand += distinct[run["video"], segment]
                fetches += 1
        (row,) = self.rows("run", "--trace", path, "--segment", 4, "--caches", 1, "--capacity", "100%", "--policy", "lru")
        self.assertEqual((int(row["requests"]), int(row["fetches"])), (len(runs), fetches))
        self.assertAlmostEqual(float(row["demand_seconds"]), demand, 3)
        self.assertAlmostEqual(float(row["server_seconds"]), sum(distinct.values()), 3)

    def test_movietweetings(self):
        self.check("movietweetings/ratings.dat", requests=100000, peers=16554, videos=10506)

    def test_kuairec_is_in_milliseconds_that_its_names_do_not_state(self):
        columns = "time=timestamp,peer=user_id,video=video_id,watch=play_duration:ms,length=video_duration:ms"
        for name, requests in (("big_matrix_1000.csv", 1000), ("big_matrix_sample.utf16.csv", 100)):
            self.assertIn(columns, self.warnings(f"kuairec/{name}"))
            self.assertNotIn("unit", self.warnings(f"kuairec/{name}", "--columns", columns))
            self.check(f"kuairec/{name}", requests=requests, peers=1)

    def test_webcachesim(self):
        with open(self.data("traces/webcachesim/test.tr")) as file:
            ids = [line.split()[1] for line in file]
        self.check("webcachesim/test.tr", requests=len(ids), videos=len(set(ids)))
        self.assertIn("--ignore-size", self.warnings("webcachesim/test.tr"))


if __name__ == "__main__":
    main()
