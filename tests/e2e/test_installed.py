"""The installed product: every sh block of the docs, the man page and bash completion."""

import re
import shutil

from installation import Installation
from support import SANITIZED, SOURCE, main


class Installed(Installation):
    def test_every_command_in_the_docs_runs(self):
        if SANITIZED:
            self.skipTest("programs built from the docs cannot link a sanitized library")
        manual = self.prefix / "share/doc/vodemu"
        pages = sorted(manual.rglob("*.md"))
        self.assertEqual(len(pages), len(list(SOURCE.glob("docs/*.md"))) + 1)
        for page in pages:
            blocks = re.findall(r"^```sh\n(.*?)^```", page.read_text(), re.M | re.S)
            with self.subTest(page.name):
                folder = self.folder / page.stem
                shutil.copytree(manual / "docs", folder / "docs")
                (folder / "build").symlink_to(self.prefix / "bin")
                self.shell("".join(blocks), folder)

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
        for page in [SOURCE / "README.md", *SOURCE.glob("docs/*.md")]:
            for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")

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
