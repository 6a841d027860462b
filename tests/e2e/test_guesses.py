"""A guess that moves a result is never silent, and every option that a message offers works."""

import re
import shlex
import subprocess

from support import SOURCE, VODEMU, Case, main

# A placeholder in capitals, such as COLUMN, is for the user to fill in.
OFFER = re.compile(r"(?:pass|with|or) (--[a-z-]+(?: (?:'[^']*'|(?!or\b|to\b|and\b)[^\s;']*[^\s;',]))?)")
LOG = "time,client,url,status,bytes\n"
USUAL = "".join(f"{i},v{i % 4},600,600\n" for i in range(20))


def offers(message):
    return [shlex.split(offer) for offer in OFFER.findall(message) if not re.search(r"[A-Z]{4}|\.\.\.", offer)]


class Guesses(Case):
    def notes(self, path, *options):
        done = subprocess.run([VODEMU, "trace", "inspect", path, "--format", "csv", *map(str, options)], cwd=self.folder, capture_output=True, text=True)
        return done.returncode, done.stderr

    def check(self, text, warning, *options):
        """The warning has its share, and each option that it offers ends it."""
        path = self.write("t.csv", text)
        (line,) = [line for line in self.notes(path, *options)[1].splitlines() if line.startswith("warning: " + warning)]
        self.assertTrue(offers(line), line)
        for offer in offers(line):
            status, notes = self.notes(path, *options, *offer)
            self.assertEqual(status, 0, notes)
            self.assertNotIn(re.sub(r"^[\d.]+% ", "", warning), notes)

    def test_assumed_lengths(self):
        self.check("time,video\n0,a\n", "100.0% of demand rests on lengths")
        self.check("time,video,watch,length\n0,a,,10800\n0,b,0,\n", "25.0% of the catalogue rests on lengths")
        self.check("time,video,length\n0,a,600\n0,a,600\n0,b,\n0,b,\n0,b,\n", "90.0% of demand rests on lengths")
        self.assertNotIn("warning", self.notes(self.write("t.csv", "time,video,length\n" + "".join(f"0,{i},4h\n" for i in range(5)) + "0,b,\n"))[1])

    def test_cut_watches(self):
        self.check("time,video,watch,length\n0,a,100,80\n", "20.0% of the time watched is cut")
        self.check("time,video,watch\n0,a,7200\n", "50.0% of the time watched is cut", "--ignore-size")
        self.assertNotIn("warning", self.notes(self.write("t.csv", "time,video,watch,length\n0,a,100,96\n"))[1])

    def test_one_outlier(self):
        self.check("time,video,watch,length\n" + USUAL + "30,x,108000,\n", "90.0% of demand is one watch of")
        self.assertIn("at t.csv:22;", self.notes("t.csv")[1])
        self.check("time,video,watch,length\n" + USUAL + "30,x,1,237600\n", "99.0% of the catalogue is the one video 'x'")
        text = LOG + "".join(f"{i},c,/{i}.mp4,200,{9801 if i == 7 else 1}\n" for i in range(100))
        self.assertIn("99.0% of demand is one reply of 9.8 kB, for /7.mp4", self.notes(self.write("t.csv", text))[1])

    def test_what_a_url_may_mean(self):
        self.check(LOG + "".join(f"{i},c,/a.mp4?x={i},200,9\n" for i in range(4)), "75.0% of demand is for URLs such as /a.mp4?x=1")
        self.check(LOG + "0,c,/a/1.ts,200,9\n", "segments, each taken for a video")

    def test_a_followed_trace_warns_too(self):
        done = self.vodemu("run", "--follow", "--policy", "none", input="time,video,watch\n0,a,7200\n")
        self.assertIn("50.0% of the time watched is cut to an assumed length", done.stderr)

    def test_every_offer_on_every_sample_works(self):
        """It is accepted, and the message that made it is gone."""
        tried = 0
        for path in sorted(SOURCE.glob("tests/workloads/*/*.*")):
            for line in self.notes(path)[1].splitlines():
                for offer in offers(line):
                    with self.subTest(path=path.name, offer=offer):
                        status, notes = self.notes(path, *offer)
                        self.assertIn(status, (0,) if "vodemu:" not in line else (0, 1), notes)
                        self.assertNotIn(line, notes)
                        tried += 1
        self.assertGreater(tried, 9)


if __name__ == "__main__":
    main()
