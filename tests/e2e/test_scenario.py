"""Scenario files: reading them, the shipped ones, and repeating a stored run."""

import os

from support import SOURCE, Case, main

SYSTEM = "--caches 4 --links 2 --capacity 10% --policy fixed-whole,adaptive-whole,lru:admit=lazy:q=0.5"
SMALL = f"{SYSTEM} --peers 60 --videos 40 --duration 6h"
PLAIN = "peers = 30\nvideos = 20\ncaches = 3\npolicy = none,lru\noutage = 0@3h+1h\noutage = 1@5h\n"
TRACE = "time,peer,video,watch,length\n" + "".join(
    f"{7 * i},p{i % 3},v{i * i % 11},{10 + i % 5},20\n" for i in range(80)
)


class Scenarios(Case):
    def record(self, back=0):
        """All that is stored of the latest run, or one before, but for when it ran."""
        views = self.sql("SELECT name FROM sqlite_master WHERE type = 'view'")
        which = f"run_id = (SELECT max(run_id) - {back} FROM run_info)"
        return {
            view["name"]: [
                {k: v for k, v in row.items() if k not in ("run_id", "started_at", "wall_seconds")}
                for row in self.sql(f"SELECT * FROM {view['name']} WHERE {which}")
            ]
            for view in views
            if view["name"] not in ("run_notes", "sweep_points")
        }

    def parameters(self):
        return [(row["name"], row["value"]) for row in self.record()["run_parameters"]]

    def repeats(self, *arguments):
        first = self.vodemu("run", *arguments).stderr
        self.write("again.ini", self.vodemu("runs", "--as-scenario").stdout)
        notes = self.vodemu("run", "--scenario", "again.ini").stderr
        self.assertEqual(self.record(), self.record(back=1))
        # The defaults that it spells out must not draw warnings of their own.
        self.assertEqual(notes.splitlines()[:-1], first.splitlines()[:-1])

    def test_each_generator_repeats(self):
        self.write("links.csv", "peer,cache\na,A\nb,A\nb,B\nc,B\n")
        self.write("videos.csv", "video,length,size\nx,600,1e9\ny,900,2e9\nz,60,1e8\n")
        for options in [
            f"{SMALL} --replications 2 --seed 999999999999998 --storage total",
            f"{SYSTEM} --peers 60 --videos 40 --video-length 7m --length-spread 0.5 --catalog-seed 3",
            f"{SYSTEM} --arrival-rate 0.01 --videos 40 --abandon 0.5 --abandon-point 0.3",
            f"{SYSTEM} --peers 10 --videos 40 --daily-cycle 0.7 --daily-peak 19:30",
            f"{SYSTEM} --peers 10 --videos 40 --releases 9 --release-half-life 2h",
            f"{SMALL} --flash-crowd at=3h:peers=50 --flash-crowd at=4h:peers=20:video=3",
            f"{SMALL} --regions 2 --regional-taste 0.8",
            f"{SMALL} --outage 0@3h+1h --outage 2@4h --fill-budget 2 --fill-window 01:00-04:00",
            "--policy lru --capacity 1 --topology links.csv --catalog videos.csv",
            "--policy lru --capacity 1 --topology links.csv --videos 9 --workload open",
            "--policy lru --capacity 1 --topology links.csv --videos 9 --workload open --peers 7",
        ]:
            with self.subTest(options):
                self.repeats(*options.split())

    def test_traces_repeat(self):
        self.write("t.csv", TRACE)
        self.write("later.csv", "time,peer,video,watch,length\n900,p1,v1,5,20\n")
        self.write("bare.txt", "a;1500\nb;2500\nbroken;x\na;4000\n")
        self.write("links.csv", "peer,cache\np0,A\np1,A\np1,B\np2,B\n")
        self.write("w.csv", "cache,video,fraction\nA,v1,0.5\n")
        for options in [
            f"{SYSTEM} --trace t.csv",
            f"{SYSTEM} --trace t.csv --trace later.csv --duration 910 --warmup 1m --bitrate 2M",
            f"{SYSTEM} --trace t.csv --ignore-size --video-length 90",
            f"{SYSTEM} --trace bare.txt --columns video=1,time=2:ms --skip-bad-rows --video-length 1h",
            "--trace t.csv --topology links.csv --policy static:file=w.csv,belady --capacity 2",
            "--trace t.csv --follow --capacity 2 --policy lru",
        ]:
            with self.subTest(options):
                self.repeats(*options.split())

    def test_any_text_repeats(self):
        name = self.write(' a ;b # "c".csv', TRACE)
        for label in ["x ; y", " padded ", "two\nlines\t\\", "'quoted'", "#1", "a\xa0b", "é" * 400]:
            with self.subTest(label):
                self.repeats("--trace", name, "--policy", "none", "--label", label)

    def test_a_file_name_that_is_not_utf_8_repeats(self):
        name = self.write(os.fsdecode(b"caf\xe9.csv"), TRACE)
        first = self.rows("run", "--trace", name, "--policy", "lru", "--db", "first.db")
        scenario = self.vodemu("runs", "--as-scenario", "--db", "first.db").stdout
        self.assertEqual(self.rows("run", "--scenario", "-", input=scenario), first)

    def test_a_sweeps_point_repeats(self):
        self.vodemu("sweep", *SMALL.split(), "--vary", "zipf=0.5,1.1")
        self.vodemu("run", "--scenario", "-", input=self.vodemu("runs", 1, "--as-scenario").stdout)
        first, second, again = self.sql("SELECT fingerprint FROM run_info ORDER BY run_id")
        self.assertEqual(first, again)
        self.assertNotEqual(first, second)

    def test_options_override_the_file(self):
        self.vodemu("run", "--peers", 9, "--scenario", self.write("s.ini", PLAIN), "--outage", "2@1h")
        chosen = [pair for pair in self.parameters() if pair[0] in ("peers", "videos", "outage")]
        self.assertEqual(chosen, [("outage", "2@1h"), ("peers", "9"), ("videos", "20")])

    def test_files_as_people_save_them(self):
        self.vodemu("run", "--scenario", self.write("s.ini", PLAIN))
        expected = self.parameters()
        for contents in [
            "\ufeff" + PLAIN,
            PLAIN.replace("\n", "\r\n"),
            PLAIN.replace("\n", "\r"),
            PLAIN.encode("utf-16"),
            PLAIN.rstrip(),
            PLAIN.replace(" ", "\xa0").replace("peers", "Peers"),
            "# " + "long " * 100 + "\n[one]\n\n" + PLAIN.replace("\n", "  ; why\n\t"),
            PLAIN.replace(" = ", ": '").replace("\n", "' # why\n"),
            b"; caf\xe9\n" + PLAIN.replace(" = ", "=").encode(),
        ]:
            with self.subTest(contents):
                self.vodemu("run", "--scenario", self.write("s.ini", contents))
                self.assertEqual(self.parameters(), expected)

    def test_mistakes_name_the_line(self):
        for line, saying in [
            ("pears = 3", "did you mean 'peers'"),
            ("peers = many", "not a whole number"),
            ("zipf = 0,8", "not a finite number"),
            ("peers", "name = value"),
            ("[open", "[section]"),
            ("[run] peers = 3", "after the section"),
            ("caches = 4", "set twice"),
            ('label = "open', "closing quote"),
            ('trace = "C:\\data"', "backslash"),
            ("scenario = s.ini", "cannot include"),
        ]:
            with self.subTest(line):
                self.write("s.ini", f"# first\ncaches = 3\n{line}\n")
                self.refused("run", "--scenario", "s.ini", saying=["s.ini:3: ", saying], status=2)
        for contents, saying in [
            (b"label = caf\xe9", "s.ini:1: this is not UTF-8"),
            (b"", "sets no options"),
            (b"a\0b", "not a text file"),
        ]:
            self.refused("run", "--scenario", self.write("s.ini", contents), saying=saying, status=2)
        self.refused("run", "--scenario", "absent.ini", saying="absent.ini")
        self.refused("run", "--scenario", "/dev/zero", saying="too large", status=2)


class Shipped(Case):
    def run_shipped(self, name, *options):
        self.vodemu("run", "--scenario", SOURCE / f"docs/scenarios/{name}.ini", *options)

    def mean(self, column, where, policy):
        query = f"SELECT avg({column}) AS x FROM load_series WHERE policy = ? AND {where}"
        return self.sql(query, policy)[0]["x"]

    def test_the_papers_is_the_default(self):
        quick = ("--policy", "none", "--duration", "1m")
        self.run_shipped("paper", *quick)
        self.vodemu("run", *quick)
        shipped, default = self.sql("SELECT fingerprint FROM run_info")
        self.assertEqual(shipped, default)

    def test_the_evening_peak_is_filled_for_at_night(self):
        self.run_shipped("evening-peak", "--peers", 100, "--videos", 100)
        hour = "t / 3600 % 24"
        self.assertGreater(self.mean("demand", f"{hour} = 21", "hybrid"), 150)
        self.assertGreater(self.mean("fill_load", f"{hour} BETWEEN 3 AND 6", "hybrid"), 0)
        self.assertEqual(self.mean("fill_load", f"{hour} NOT BETWEEN 3 AND 6", "hybrid"), 0)

    def test_the_premiere_falls_on_the_server_until_the_next_replan(self):
        self.run_shipped("premiere", "--peers", 100, "--videos", 100)
        self.assertLess(self.mean("server_load", "t < 72000", "fixed-fractional"), 100)
        # After two half-lives, three quarters of the 4,000 have arrived.
        self.assertGreater(self.mean("peak_server_load", "t = 72480", "fixed-fractional"), 2800)

    def test_the_outage_ends_in_a_refill(self):
        self.run_shipped("cache-outage", "--peers", 100, "--videos", 100)
        # Each cache holds 5 videos of an hour, filled within a bucket of 300 s.
        self.assertAlmostEqual(self.mean("fill_load", "t = 36000", "fixed-fractional"), 60)

    def test_the_shield_takes_its_load_from_the_server_alone(self):
        quick = ("--peers", 50, "--videos", 100, "--policy", "lru")
        self.run_shipped("shield", *quick)
        self.run_shipped("shield", *quick, "--parents", 0)
        shielded, bare = self.sql("SELECT * FROM run_summary ORDER BY run_id")
        self.assertGreater(shielded["parent_seconds"], 0)
        spared = bare["server_seconds"] - shielded["server_seconds"]
        self.assertAlmostEqual(spared, shielded["parent_seconds"], delta=1e-3)

    def test_the_nightly_push_keeps_its_hours_and_its_rate(self):
        self.run_shipped("nightly-push", "--duration", "2d", "--warmup", 0, "--policy", "fixed-fractional")
        outside = "t / 3600 % 24 NOT BETWEEN 2 AND 13"
        self.assertEqual(self.mean("fill_load", outside, "fixed-fractional"), 0)
        # Four caches at 1.2 Gbit/s take 960 streams of 5 Mbit/s.
        self.assertAlmostEqual(self.sql("SELECT max(fill_load) AS x FROM load_series")[0]["x"], 960)

    def test_the_saturated_premiere_gets_what_five_caches_can_stream(self):
        self.run_shipped("saturated-premiere", "--policy", "lru", "--duration", "21h")
        most = self.sql("SELECT max(cache_load) AS x FROM load_series")[0]["x"]
        self.assertTrue(2490 < most <= 2500 + 1e-6, most)


if __name__ == "__main__":
    main()
