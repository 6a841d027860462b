"""Tests of the installed product: the prefix in $VODEMU_PREFIX, or else a scratch install."""

import os
import subprocess
import tempfile
from pathlib import Path

from support import VODEMU, Case


class Installation(Case):
    @classmethod
    def setUpClass(cls):
        if "VODEMU_PREFIX" in os.environ:
            cls.prefix = Path(os.environ["VODEMU_PREFIX"])
            root = {}
        else:
            stage = tempfile.TemporaryDirectory(prefix="vodemu-stage-")
            cls.addClassCleanup(stage.cleanup)
            quiet = {name: value for name, value in os.environ.items() if not name.startswith("M")}
            subprocess.run(
                ["make", "-s", "install-am", f"DESTDIR={stage.name}"],
                cwd=Path(VODEMU).parent, env=quiet, check=True, stdout=subprocess.DEVNULL,
            )
            cls.prefix = next(Path(stage.name).rglob("bin/vodemu")).parents[1]
            libraries = next(cls.prefix.rglob("libvodemu.so")).parent
            root = {"PKG_CONFIG_SYSROOT_DIR": stage.name, "LD_LIBRARY_PATH": str(libraries)}
        cls.environment = {
            **os.environ,
            **root,
            "PATH": f"{cls.prefix / 'bin'}:{os.environ['PATH']}",
            "PKG_CONFIG_PATH": str(next(cls.prefix.rglob("vodemu.pc")).parent),
        }

    def shell(self, script, folder, program="sh"):
        done = subprocess.run(
            [program, "-ec", script], cwd=folder, env=self.environment, text=True, timeout=600,
            stdin=subprocess.DEVNULL, capture_output=True,
        )
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout
