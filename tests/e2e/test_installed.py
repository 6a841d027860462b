"""The installed product: every sh block of the docs, the man page and bash completion."""

import re
import shutil
import subprocess

from installation import Installation
from support import SANITIZED, SOURCE, main


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


class Installed(Installation):
    def follow(self, page):
        """Runs a page's commands in a folder like that of the README, and returns what they print."""
        folder = self.folder / page.stem
        shutil.copytree(self.prefix / "share/doc/vodemu/docs", folder / "docs")
        (folder / "build").symlink_to(self.prefix / "bin")
        return self.shell("".join(blocks(page, "sh")), folder)

    def test_every_command_in_the_docs_runs(self):
        if SANITIZED:
            self.skipTest("programs built from the docs cannot link a sanitized library")
        manual = self.prefix / "share/doc/vodemu"
        pages = sorted(manual.rglob("*.md"))
        self.assertEqual(len(pages), len(list(SOURCE.glob("docs/*/*.md"))) + 1)
        for page in pages:
            with self.subTest(page.name):
                printed = self.follow(page)
                if page.stem in ("README", "tutorial"):
                    for excerpt in re.split(r"^\.\.\.$", "...\n".join(blocks(page, "text")), flags=re.M):
                        self.assertIn(" ".join(excerpt.split()), " ".join(printed.split()))

    def results_in(self, language, interpreter, probe):
        page = self.prefix / "share/doc/vodemu/docs/guides/results.md"
        if not shutil.which(interpreter[0]) or subprocess.run([*interpreter, probe], capture_output=True).returncode:
            self.skipTest(f"{interpreter[0]} cannot {probe}")
        self.follow(page)
        script = self.folder / self.write("script", "".join(blocks(page, language)))
        done = subprocess.run([interpreter[0], script], cwd=self.folder / page.stem, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertRegex(done.stdout, "lru +s3fifo")

    def test_results_in_pandas(self):
        self.results_in("python", ["/usr/bin/python3", "-c"], "import pandas")

    def test_results_in_r(self):
        self.results_in("r", ["Rscript", "-e"], "library(RSQLite)")

    def test_report_plug_in_and_library(self):
        if SANITIZED:
            self.skipTest("the examples cannot link a sanitized library")
        examples = self.prefix / "share/doc/vodemu/docs/examples"
        flags = "$(pkg-config --cflags --libs vodemu)"
        self.shell(
            f"cc -shared -fPIC '{examples}/popular.c' -o mine.so {flags};"
            "vodemu run --peers 100 --policy ./mine.so,none --report report.html",
            self.folder,
        )
        mine, none = self.sql("SELECT offload FROM run_summary ORDER BY policy")
        self.assertTrue(mine["offload"] != 0 == none["offload"])
        self.assertIn("./mine.so", (self.folder / "report.html").read_text())
        program = f"cc '{examples}/compare.c' -o compare {flags}; ./compare"
        self.assertIn("lru", self.shell(program, self.folder))

    def test_links_between_pages_lead_somewhere(self):
        readme, pages = SOURCE / "README.md", list(SOURCE.glob("docs/*/*.md"))
        for page in [readme, *pages]:
            for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
                target = page.parent / path if path else page
                self.assertTrue(target.exists(), f"{page.name}: {path}")
                headings = re.findall(r"^#+ (.*)", target.read_text(), re.M) if anchor else [""]
                anchors = [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
                self.assertIn(anchor, anchors, f"{page.name}: {path}")
        for page in pages:
            self.assertIn(f"({page.relative_to(SOURCE)})", readme.read_text())
        self.assertEqual(list(SOURCE.glob("docs/*.md")), [])

    def test_the_man_page_has_every_option(self):
        page = (self.prefix / "share/man/man1/vodemu.1").read_text().replace("\\-", "-")
        for command in (["run"], ["trace", "convert"]):
            options = re.findall(r"^  (--\S+)", self.vodemu(*command, "--help").stdout, re.M)
            self.assertTrue(options)
            for option in options:
                self.assertIn(f".B {option}", page)

    def test_bash_completion(self):
        for line, choices in [
            ("ru", "run runs"),
            ("trace co", "convert"),
            ("run --replic", "--replications"),
            ("run --storage t", "total"),
            ("trace inspect --trace-format orac", "oracleGeneral"),
            ("run --policy lru,hy", "lru,hybrid"),
        ]:
            script = (
                f". '{self.prefix}/share/bash-completion/completions/vodemu';"
                f" COMP_WORDS=(vodemu {line}); COMP_CWORD={len(line.split())};"
                ' _vodemu; echo "${COMPREPLY[*]}"'
            )
            self.assertEqual(self.shell(script, self.folder, "bash").strip(), choices)


if __name__ == "__main__":
    main()
