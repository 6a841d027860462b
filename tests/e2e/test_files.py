"""What every command owes the user's files and terminal, and file systems that lack something."""

import os
import pty
import shutil
import subprocess
import sys

from support import SANITIZED, SOURCE, VODEMU, Case, main

SMALL = ("--peers", 20, "--videos", 5, "--caches", 2, "--capacity", 1)
RUN = ("run", *SMALL, "--policy", "lru")
GENERATE = ("trace", "generate", "--peers", 2, "--duration", "2h")
NO_LOCKS = r"""
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>
static int control(int file, int command, void *argument) {
    if (command != F_SETLK && command != F_SETLKW && command != F_GETLK)
        return syscall(SYS_fcntl, file, command, argument);
    errno = CAUSE;
    return -1;
}
int narrow(int, int, void *) __asm__("fcntl") __attribute__((alias("control")));
int wide(int, int, void *) __asm__("fcntl64") __attribute__((alias("control")));
"""
KILLED_WRITER = """
import os, sqlite3
db = sqlite3.connect("vodemu.db", isolation_level=None)
db.executescript("PRAGMA cache_size = 1; BEGIN; DELETE FROM results; DELETE FROM buckets;"
                 "UPDATE notes SET text = hex(zeroblob(99999))")
os._exit(0)
"""


class Clashes(Case):
    def setUp(self):
        super().setUp()
        self.write("t.csv", "time,video\n0,a\n")
        self.write("w.csv", "cache,video,fraction\n0,0,1\n")
        self.write("d.csv", "peer,video\n1,a\n")
        self.write("c.csv", "video,length\na,60\n")
        self.write("s.ini", "policy = static:file=w.csv\n")
        (self.folder / "sub").mkdir()
        os.link(self.folder / "t.csv", self.folder / "hard.csv")
        (self.folder / "soft.csv").symlink_to("t.csv")
        (self.folder / "sub/dangling").symlink_to("../new")

    def contents(self):
        return {path: path.read_bytes() for path in self.folder.iterdir() if path.is_file()}

    def clash(self, command, **options):
        with self.subTest(command):
            before = self.contents()
            self.refused(*command.split(), saying="would overwrite", status=2, **options)
            self.assertEqual(self.contents(), before)

    def test_no_output_replaces_an_input_or_another_output(self):
        for command in [
            "place --policy static:file=w.csv --export-lp w.csv",
            "place --policy static:file=w.csv --export ./w.csv",
            "place --policy hybrid --export new --export-lp sub/../new",
            "trace convert t.csv --out hard.csv",
            "trace convert c.csv soft.csv --export-catalog t.csv",
            "trace convert t.csv --out new --export-catalog ./new",
            f"trace generate --out new --export-catalog {self.folder}/new",
            "trace generate --export-catalog /dev/stdout",
            "run --scenario s.ini --report s.ini",
            "run --scenario s.ini --report w.csv",
            "run --db sub/dangling --report new",
            "run --trace t.csv --db soft.csv",
            "sweep --vary policy=lru,static:file=w.csv --db w.csv",
            "report --db report.html",
        ]:
            self.clash(command)

    def test_standard_input_and_output_are_files_too(self):
        for command, name in [
            ("place --demand - --policy hybrid --export d.csv", "d.csv"),
            ("trace generate --catalog - --out c.csv", "c.csv"),
            ("trace convert /dev/stdin --out t.csv", "t.csv"),
            ("run --scenario - --report s.ini", "s.ini"),
        ]:
            with open(self.folder / name) as source:
                self.clash(command, stdin=source)
        with open(self.folder / "t.csv", "a") as appended:
            self.clash("trace convert t.csv", stdout=appended)
            self.clash("run --trace t.csv", stdout=appended)
        with open(self.folder / "vodemu.db", "w") as database:
            self.refused(*RUN, stdout=database, saying="must be a file", status=2)

    def test_a_device_takes_any_number_of_outputs(self):
        outputs = ("--out", "/dev/null", "--export-catalog", "/dev/null")
        self.assertIn("wrote", self.vodemu(*GENERATE, *outputs).stderr)


class Streams(Case):
    def test_a_closed_descriptor_lends_its_number_to_no_file(self):
        place = ("place", *SMALL, "--policy", "hybrid", "--export")
        self.vodemu(*place, "calm.csv")
        for closed, status in [((2,), 0), ((1,), 1), ((0, 1, 2), 1)]:
            close = lambda: [os.close(descriptor) for descriptor in closed]
            self.vodemu(*place, "w.csv", status=status, preexec_fn=close)
            self.assertEqual(*((self.folder / name).read_text() for name in ("w.csv", "calm.csv")))
            (self.folder / "w.csv").unlink()
        for command in [("query", "-"), ("trace", "inspect", "-"), ("run", "--scenario", "-")]:
            self.refused(*command, saying="Bad file descriptor", preexec_fn=lambda: os.close(0))

    def test_endless_input_is_cut_short(self):
        for command in [("query", "-"), ("run", "--scenario", "-")]:
            with subprocess.Popen(["yes"], stdout=subprocess.PIPE) as endless:
                self.refused(*command, stdin=endless.stdout, saying="too large", status=2)

    def on_terminal(self, *arguments):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        self.addCleanup(os.close, theirs)
        name = os.ttyname(theirs)
        self.vodemu(*(name if word == "TTY" else word for word in arguments), stdout=theirs)
        os.write(theirs, b"END")
        seen = b""
        while not seen.endswith(b"END"):
            seen += os.read(ours, 1 << 16)
        return seen.decode()

    def test_escape_codes_reach_files_but_no_terminal(self):
        name = "a\x1b[2J\x9bb"
        self.write("t.csv", f"time,peer,video\n0,1,{name}\n")
        self.write("d.csv", f"peer,video\n1,{name}\n")
        self.vodemu(*RUN, "--label", name)
        place = ("place", "--demand", "d.csv", "--caches", 1, "--policy", "hybrid")
        formats = [("runs", "--format", kind) for kind in ("table", "csv", "json")]
        for command in [
            *formats,
            ("runs", "--as-scenario"),
            ("query", "--show-sql", f"SELECT '{name}'"),
            ("trace", "inspect", "t.csv"),
            ("trace", "convert", "t.csv"),
            ("trace", "convert", "t.csv", "--out", "/dev/null", "--export-catalog", "TTY"),
            (*place, "--export", "-"),
            (*place, "--per-video", "--format", "csv"),
        ]:
            with self.subTest(command):
                seen = self.on_terminal(*command)
                self.assertIn("[2J\\x9bb", seen)
                self.assertNotIn("\x1b", seen)
        self.assertEqual(self.rows("runs")[0]["label"], name)


class FileSystems(Case):
    def test_a_new_database_in_a_read_only_folder(self):
        self.folder.chmod(0o555)
        self.addCleanup(self.folder.chmod, 0o700)
        # Nothing is read-only to root, and another user may not reach the build.
        with open(VODEMU, "rb") as program:
            done = subprocess.run(
                [f"/proc/self/fd/{program.fileno()}", *map(str, RUN)],
                pass_fds=[program.fileno()],
                user=None if os.getuid() else 65534,
                cwd=self.folder,
                capture_output=True,
                text=True,
            )
        self.assertEqual(done.returncode, 1)
        self.assertIn("cannot create vodemu.db in its folder: Permission denied", done.stderr)

    def without_locks(self, cause):
        if SANITIZED or not shutil.which("cc"):
            self.skipTest("needs a compiler, and a program that takes a preloaded library")
        source, library = self.write("locks.c", NO_LOCKS), self.folder / f"{cause}.so"
        build = ["cc", "-shared", "-fPIC", f"-DCAUSE={cause}", source, "-o", library]
        subprocess.run(build, cwd=self.folder, check=True)
        path = f"{os.path.dirname(VODEMU)}:{os.environ['PATH']}"
        return {**os.environ, "LD_PRELOAD": str(library), "PATH": path}

    def test_the_slurm_recipe_without_locks(self):
        for cause in ("ENOSYS", "ENOLCK"):
            env = self.without_locks(cause)
            (self.folder / cause / "1.db.lock").mkdir(parents=True)
            script = SOURCE / "docs/examples/sweep-slurm.sh"
            for task in "01":
                subprocess.run(
                    ["sh", script, "2", cause, *map(str, RUN[1:]), "--vary", "seed=1,2,3"],
                    cwd=self.folder,
                    env={**env, "SLURM_ARRAY_TASK_ID": task},
                    check=True,
                    capture_output=True,
                )
            self.vodemu("merge", "--db", f"{cause}.db", f"{cause}/0.db", f"{cause}/1.db", env=env)
            self.assertEqual(len(self.rows("runs", "--db", f"{cause}.db", env=env)), 3)

    def test_writers_take_turns_and_a_crash_is_undone_without_locks(self):
        env = self.without_locks("ENOLCK")
        for writer in [self.start(*RUN, env=env) for _ in range(4)]:
            self.assertEqual(writer.wait(60), 0, writer.stderr.read())
        whole = (self.folder / "vodemu.db").read_bytes()
        subprocess.run([sys.executable, "-c", KILLED_WRITER], cwd=self.folder, check=True)
        self.assertNotEqual((self.folder / "vodemu.db").read_bytes(), whole)
        (self.folder / "vodemu.db.lock").mkdir()
        saying = ["no file locks", "vodemu.db.lock"]
        self.refused("runs", "--db-wait", "20ms", saying=saying, env=env)
        (self.folder / "vodemu.db.lock").rmdir()
        self.assertEqual(len(self.rows("runs", env=env)), 4)
        self.assertEqual(self.sql("SELECT count(*) AS n FROM run_summary"), [{"n": 4}])


if __name__ == "__main__":
    main()
