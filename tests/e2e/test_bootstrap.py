"""./bootstrap on a machine that lacks a package. Stand-ins take the place of apt and sudo."""

import os
import shutil
import subprocess

from support import SOURCE, Case, main

APT = """echo "Unpacking for apt-get $*"
case " $* " in *" $FAILING "*) echo "E: no such luck" >&2; exit 100 ;; esac"""


class Packages(Case):
    def install(self, failing):
        for name, script in [("dpkg-query", "exit 1"), ("sudo", 'exec "$@"'), ("apt-get", APT)]:
            (self.folder / self.write(name, f"#!/bin/sh\n{script}\n")).chmod(0o755)
        shutil.copy(SOURCE / "bootstrap", self.folder)
        return subprocess.run(
            ["sh", "./bootstrap", "install-packages", "libfoo-dev"], cwd=self.folder, text=True,
            env={"PATH": f"{self.folder}:{os.environ['PATH']}", "FAILING": failing},
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
        )

    def test_success_shows_one_line_and_logs_the_rest(self):
        done = self.install("nothing")
        self.assertEqual((done.returncode, done.stdout), (0, "bootstrap: installing libfoo-dev\n"))
        self.assertRegex((self.folder / "build/packages.log").read_text(), "install .* libfoo-dev")

    def test_a_failure_shows_the_output(self):
        done = self.install("install")
        self.assertEqual(done.returncode, 1)
        self.assertIn("E: no such luck", done.stdout)
        self.assertIn("build/packages.log", done.stdout)

    def test_old_package_lists_are_tried(self):
        done = self.install("update")
        self.assertEqual(done.returncode, 0)
        self.assertIn("trying with the old ones", done.stdout)
        self.assertNotIn("Unpacking", done.stdout)


if __name__ == "__main__":
    main()
