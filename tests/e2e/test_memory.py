"""Running out of memory: a quick, clear refusal, and never a crash or a wrong result."""

import os
import platform
import resource
import subprocess

from support import SANITIZED, SOURCE, VODEMU, Case, main

# Allocations to fail in each command. Set it above their number to fail every one in turn.
TRIALS = int(os.environ.get("VODEMU_ALLOCATION_TRIALS", 40))
SYSTEM = ("--caches", 4, "--links", 2, "--capacity", 2)
DEMAND = ("--peers", 30, "--videos", 10)
PLANNERS = "fixed-whole,fixed-fractional,adaptive-whole,adaptive-fractional,hybrid"
EVERY = PLANNERS + ",fill-aware,hindsight,hybrid:fill-budget=1,lru,lfu,sieve,s3fifo,belady"
STEPS = ("--interval", "1h", "--replan", "1h", "--threads", 1)


class Memory(Case):
    def setUp(self):
        if SANITIZED:
            self.skipTest("the sanitizers have an allocator of their own")
        super().setUp()

    def test_absurd_sizes_are_refused_under_a_memory_cap(self):
        def cap():
            resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))

        for command, statuses in [
            ("run --peers 1e8", (1, 2)),
            ("run --peers 1e18", (2,)),
            ("run --videos 2e9", (1, 2)),
            ("run --videos 5e7", (1, 2)),
            ("run --caches 1e9", (1, 2)),
            ("run --arrival-rate 1e9", (1, 2)),
            ("run --replications 1e9", (2,)),
            ("place --peers 1e8", (1, 2)),
            ("place --videos 5e7", (1, 2)),
            ("curve --peers 1e12", (1, 2)),
            ("trace generate --videos 2e9 --out t.csv", (1, 2)),
        ]:
            with self.subTest(command):
                done = subprocess.run(
                    [VODEMU, *command.split()], cwd=self.folder, preexec_fn=cap, text=True,
                    capture_output=True, timeout=120,
                )
                self.assertIn(done.returncode, statuses, done.stderr)
                self.assertRegex(done.stderr, r"(?m)^vodemu: .*(memory|at most|limit|more than)")
                self.assertEqual(done.stdout, "")

    def test_too_few_descriptors_are_refused_in_our_own_words(self):
        statuses = set()
        for limit in range(4, 16):
            done = subprocess.run(
                [VODEMU, "run", "--peers", "20", "--policy", "lru"], cwd=self.folder, text=True,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (limit, limit)),
                capture_output=True,
            )
            statuses.add(done.returncode)
            self.assertNotRegex(done.stderr, r"\[(err|warn)\]")
            if done.returncode:
                self.assertRegex(done.stderr, r"(?m)^vodemu: .*open files")
        self.assertEqual(statuses, {0, 1})

    def fail_allocations(self, *arguments, output=None):
        """Each trial must either fail with a message or give just what an unhindered run gives."""
        if platform.libc_ver()[0] != "glibc":
            self.skipTest("failing an allocation needs glibc")
        shim = self.folder / "failing_malloc.so"
        source = SOURCE / "tests/support/failing_malloc.c"
        subprocess.run(["cc", "-shared", "-fPIC", source, "-o", shim], check=True)
        kept = set(self.folder.iterdir())

        def attempt(**settings):
            for path in set(self.folder.iterdir()) - kept:
                path.unlink()
            done = subprocess.run(
                [VODEMU, *map(str, arguments)], cwd=self.folder, capture_output=True, text=True,
                env={**os.environ, "LD_PRELOAD": str(shim), "TMPDIR": str(self.folder), **settings},
                timeout=120,
            )
            return done, done.returncode == 0 and (output() if output else done.stdout)

        done, expected = attempt()
        self.assertTrue(expected, done.stderr)
        count, refusals = int(done.stderr.split()[-1]), 0
        for trial, number in enumerate(range(1, count + 1, max(1, count // TRIALS))):
            lasting = {"FAIL_ON": "1"} if trial % 4 == 3 and TRIALS < count else {}
            with self.subTest(number=number, **lasting):
                done, result = attempt(FAIL_AT=str(number), **lasting)
                self.assertIn(done.returncode, (0, 1), done.stderr)
                if done.returncode == 0:
                    self.assertEqual(result, expected)
                else:
                    self.assertRegex(done.stderr, "(?i)vodemu: .*(memory|thread)")
                    refusals += 1
        self.assertGreater(refusals, 0)

    def test_failed_allocations_in_a_generated_run(self):
        demand = (*DEMAND, "--duration", "3h", "--releases", 20, "--outage", "1@1h+1h")
        self.fail_allocations("run", *SYSTEM, *demand, *STEPS, "--policy", EVERY)

    def test_failed_allocations_in_a_replay_with_a_report(self):
        self.write("t.csv", "time,peer,video,watch\n9,a,x,50\n2,b,y,4000\n70,a,y,9\n")
        self.write("links.csv", "peer,cache\na,A\nb,A\nb,B\n")
        files = ("--trace", "t.csv", "--topology", "links.csv", "--report", "report.html")
        self.fail_allocations("run", *files, *STEPS, "--policy", "hybrid,lru")

    def test_failed_allocations_in_a_sizing_and_a_sweep(self):
        self.write("t.csv", "time,video,watch\n" + "".join(f"{9 * i},{i * i % 11},8\n" for i in range(40)))
        options = ("--trace", "t.csv", "--policy", "lru,fifo", "--threads", 1, "--report", "report.html")
        self.fail_allocations("size", *options, "--capacities", "4,9", "--target-offload", "50%",
                              "--sample", "60%", "--replications", 2)
        self.fail_allocations("sweep", *options, "--vary", "capacity=1,2")

    def test_failed_allocations_in_one_placement(self):
        self.fail_allocations(
            "place", *SYSTEM, *DEMAND, "--policy", "hybrid", "--export", "w.csv",
            output=lambda: (self.folder / "w.csv").read_text(),
        )


if __name__ == "__main__":
    main()
