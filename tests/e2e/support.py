"""Runs the built program as a user would, each test in an empty folder of its own."""

import csv
import io
import os
import sqlite3
import subprocess
import tempfile
import unittest
from contextlib import closing
from pathlib import Path

SOURCE = Path(os.environ.get("VODEMU_SOURCE", Path(__file__).resolve().parents[2]))
VODEMU = os.environ.get("VODEMU", str(SOURCE / "build" / "vodemu"))
DATA = Path(os.environ.get("VODEMU_TEST_DATA", SOURCE.parent / "shared"))
# Sanitizers reserve terabytes of address space, so memory caps do not work under them.
SANITIZED = bool(os.environ.get("VODEMU_SANITIZED"))


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="vodemu-test-")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, contents):
        """Writes text or bytes into the test's folder and returns the name."""
        data = contents.encode() if isinstance(contents, str) else contents
        (self.folder / name).write_bytes(data)
        return name

    def data(self, name):
        """A file under $VODEMU_TEST_DATA; skips the test if it is absent."""
        if not (DATA / name).exists():
            self.skipTest(f"{name} is not under $VODEMU_TEST_DATA")
        return str(DATA / name)

    def vodemu(self, *arguments, status=0, **options):
        """Runs the program, checks its exit status and returns the finished process."""
        options = {"text": True, "timeout": 300, "stdout": subprocess.PIPE, **options}
        done = subprocess.run(
            [VODEMU, *map(str, arguments)], cwd=self.folder, stderr=subprocess.PIPE, **options
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def start(self, *arguments, **options):
        """Starts the program in the background; it is killed when the test ends."""
        options = {"text": True, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        process = subprocess.Popen([VODEMU, *map(str, arguments)], cwd=self.folder, **options)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def rows(self, *arguments, **options):
        """The program's CSV output, as dictionaries of text."""
        done = self.vodemu(*arguments, "--format", "csv", **options)
        return list(csv.DictReader(io.StringIO(done.stdout)))

    def refused(self, *arguments, saying, status=1, **options):
        """The program must fail, with the text or each of the texts in its message."""
        message = self.vodemu(*arguments, status=status, **options).stderr
        for text in [saying] if isinstance(saying, str) else saying:
            self.assertIn(text, message)

    def sql(self, query, *values, db="vodemu.db"):
        """Rows read from the database without the program's help, as dictionaries."""
        with closing(sqlite3.connect(self.folder / db)) as connection:
            connection.row_factory = sqlite3.Row
            return [dict(row) for row in connection.execute(query, values)]


def main():
    unittest.main(verbosity=2)
