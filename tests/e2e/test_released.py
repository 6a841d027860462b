"""What was written or compiled against a release works with today's library.

Each folder in tests/released/ holds the headers and examples of one release, as they were.
"""

import re
import shutil
import subprocess
import xml.etree.ElementTree as xml

from installation import Installation
from support import SANITIZED, SOURCE, main

FIXTURE = SOURCE / "tests/released"
RELEASES = sorted(path.parent for path in FIXTURE.glob("*/vodemu"))
# The host allocates these, or reads them by a plug-in's interface version.
MAY_GROW = {"vod_view", "vod_access", "vod_catalog", "vod_needs", "vod_policy_type"}

TRACE = """time,peer,video,watch,length
0,1,a,10,10
22,2,a,10,10
23,4,a,10,10
41,8,b,10,10
"""
SCENARIO = "trace t.csv caches 1 capacity 1 warmup 0 duration 80 interval 40 replan 30"
EVERY_POLICY = {"requests": 4, "demand": 40, "demand@0": 0.75, "demand@40": 0.25}
# A reactive cache misses each video once. The planner first plans just after the first request,
# when it sees peer 1, and at 30 s it sees peers 2 and 4.
REACTIVE = {"hits": 2, "server": 20, "peak": 1, "offload": 0.5, "future": 0}
EXPECTED = {
    "./clock.so:chances=2": {**REACTIVE, "video:b": 1, "served:0": 20},
    "./witness.so": {
        "hits": 2, "server": 10, "future": 1, "video:a": 1, "served:0": 30, "live_peers": 7,
        "watched": 40, "watched_peers": 15, "future_ends": 10 + 32 + 33 + 51, "future_peers": 15,
    },
    "./popular.so": {"future": 0},
    "made": REACTIVE,
}


class Programs(Installation):
    maxDiff = None

    def setUp(self):
        super().setUp()
        if SANITIZED:
            self.skipTest("these programs cannot link a sanitized library")

    def build_and_run(self, headers, examples, compiler="cc"):
        flags = f"-Wall -Werror -I'{headers}' -Wl,--no-as-needed $(pkg-config --libs vodemu)"
        self.write("t.csv", TRACE)
        output = self.shell(
            f"for name in clock popular; do cc -shared -fPIC '{examples}'/$name.c -o $name.so {flags}; done;"
            f"{compiler} -shared -fPIC '{FIXTURE}/witness.c' -o witness.so {flags};"
            f"{compiler} '{FIXTURE}/client.c' -o client {flags};"
            f"./client {SCENARIO} policy {','.join(list(EXPECTED)[:-1])}",
            self.folder,
        )
        found = dict(line.split(": ") for line in output.splitlines())
        self.assertEqual(list(found), list(EXPECTED))
        for policy, expected in EXPECTED.items():
            figures = {name: float(value) for name, value in re.findall(r"(\S+)=(\S+)", found[policy])}
            expected = expected if policy == "made" else {**EVERY_POLICY, **expected}
            self.assertEqual({name: figures.get(name) for name in expected}, expected, policy)
        output = self.shell(f"cc '{examples}/compare.c' -o compare {flags}; ./compare", self.folder)
        self.assertRegex(output, r"fixed-fractional offloads \d+\.\d%\nlru offloads \d+\.\d%")

    def test_compiled_against_a_release(self):
        self.assertTrue(RELEASES)
        for release in RELEASES:
            self.build_and_run(release, release / "examples")

    def test_written_for_a_release_and_compiled_today(self):
        for release in RELEASES:
            self.build_and_run(self.prefix / "include", release / "examples")

    def test_compiled_as_c_plus_plus(self):
        if not shutil.which("c++"):
            self.skipTest("there is no C++ compiler (Debian package g++)")
        self.build_and_run(self.prefix / "include", SOURCE / "docs/examples", "c++ -x c++")

    def test_the_soname_stays(self):
        library = next(self.prefix.rglob("libvodemu.so"))
        self.assertIn("[libvodemu.so.0]", self.shell(f"readelf -d '{library}'", self.folder))


class BinaryInterface(Installation):
    """abidiff reads two small libraries, each built from one set of headers and linked with today's
    libvodemu. They reach every exported function and, unlike libvodemu, a plug-in's types too."""

    def setUp(self):
        super().setUp()
        if SANITIZED or not shutil.which("abidiff"):
            self.skipTest("needs abidiff (Debian package abigail-tools) and a plain build")

    def describe(self, headers):
        """abidw's description of the headers' interface, and the definitions of their constants."""
        files = sorted(headers.glob("vodemu/**/*.h"))
        text = "".join(file.read_text() for file in files)
        self.write("all.c", "".join(
            [f'#include "{file}"\n' for file in files]
            + [f"__typeof__({name}) *use_{name} = {name};\n"
               for name in re.findall(r"^VOD_API [^;(]*?(\w+)\(", text, re.M)]
            + ["const vod_policy_type *plug_in;\n"]
        ))
        description = self.shell(
            "cc -g -shared -fPIC all.c -o all.so -Wl,-z,defs $(pkg-config --libs vodemu);"
            "abidw --no-show-locs all.so", self.folder,
        )
        macros = self.shell("cc -E -dM all.c", self.folder)
        constants = re.findall(r"^#define (VOD_(?!POLICY_INTERFACE )\w+ .*)", macros, re.M)
        return xml.fromstring(description), set(constants)

    def breaks(self, release, headers):
        """What differs, once the growth that is allowed has been cut off. abidiff's suppressions
        cannot do that: they would also hide any other change in or under a struct that grew."""
        (old, old_constants), (new, new_constants) = self.describe(release), self.describe(headers)
        for kind in (*new.iter("class-decl"), *new.iter("enum-decl")):
            before = old.find(f".//{kind.tag}[@name='{kind.get('name')}']")
            if before is not None and (kind.tag == "enum-decl" or kind.get("name") in MAY_GROW):
                del kind[len(before):]
                if "size-in-bits" in before.attrib:
                    kind.set("size-in-bits", before.get("size-in-bits"))
        files = [self.write(name, xml.tostring(tree)) for name, tree in [("old", old), ("new", new)]]
        done = subprocess.run(
            ["abidiff", "--no-default-suppression", "--no-added-syms", "--harmless", *files],
            cwd=self.folder, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
        )
        report = f"abidiff: {done.stdout}" if done.returncode else ""
        return report + "\n".join(old_constants - new_constants)

    def breaks_after(self, *edits):
        """Each edit is a header of the first release, a text in it, and what replaces that."""
        changed = self.folder / "changed"
        shutil.rmtree(changed, ignore_errors=True)
        for header in RELEASES[0].glob("vodemu/**/*.h"):
            text = header.read_text()
            for name, before, after in edits:
                text = text.replace(before, after) if header.name == name else text
            copy = changed / header.relative_to(RELEASES[0])
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_text(text)
        return self.breaks(RELEASES[0], changed)

    def test_no_release_is_broken(self):
        for release in RELEASES:
            report = self.breaks(release, self.prefix / "include")
            self.assertFalse(report, report)

    def test_the_check_passes_growth_and_finds_breaks(self):
        growth = [("policy.h", f"}} {name};", f"double more; }} {name};") for name in MAY_GROW]
        growth.append(("estimate.h", "} vod_metric;", ", VOD_METRIC_MORE } vod_metric;"))
        self.assertEqual(self.breaks_after(*growth), "")
        for *edit, named in [
            ("results.h", "} vod_summary;", "double more; } vod_summary;", "vod_summary"),
            ("policy.h", "} vod_viewing;", "uint32_t in_padding; } vod_viewing;", "in_padding"),
            ("policy.h", "} vod_copy;", "double more; } vod_copy;", "vod_copy"),
            ("policy.h", "bool pooled;", "bool pooled, between;", "between"),
            ("policy.h", "uint64_t request;", "double request;", "vod_access"),
            ("estimate.h", "VOD_METRIC_DEMAND,", "VOD_METRIC_NEW, VOD_METRIC_DEMAND,", "vod_metric"),
            ("catalog.h", "VOD_API double vod_catalog_bytes(", "double other(", "vod_catalog_bytes"),
            ("catalog.h", "double vod_catalog_bytes(", "float vod_catalog_bytes(", "float"),
            ("request.h", "VOD_NONE UINT32_MAX", "VOD_NONE 0", "VOD_NONE"),
        ]:
            with self.subTest(edit[2]):
                self.assertIn(named, self.breaks_after(*growth, edit))


if __name__ == "__main__":
    main()
