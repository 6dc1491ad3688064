"""Puts the skyhop binary in the wheel. It is built with Go, unless SKYHOP_BINARY names one."""

import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # before setuptools 70.1
    from wheel.bdist_wheel import bdist_wheel

CHECKOUT = Path(__file__).resolve().parent.parent
PLATFORM = os.environ.get("SKYHOP_WHEEL_PLATFORM") or sysconfig.get_platform().replace("-", "_").replace(".", "_")


class BuildWithBinary(build_py):
    def run(self) -> None:
        super().run()
        folder = Path(self.build_lib, "skyhop", "bin").resolve()
        shutil.rmtree(folder, ignore_errors=True)  # which may hold another platform's
        folder.mkdir()
        binary = folder / ("skyhop.exe" if PLATFORM.startswith("win") else "skyhop")
        if given := os.environ.get("SKYHOP_BINARY"):
            shutil.copy(given, binary)
        elif shutil.which("go"):
            command = ["go", "build", "-ldflags=-s -w", "-o", str(binary), "./cmd/skyhop"]
            subprocess.run(command, cwd=CHECKOUT, env=os.environ | {"CGO_ENABLED": "0"}, check=True)
        else:
            raise SystemExit("building skyhop needs Go, from https://go.dev; or install one of skyhop's wheels")


class PlatformWheel(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", PLATFORM


class BinaryDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


setup(cmdclass={"build_py": BuildWithBinary, "bdist_wheel": PlatformWheel}, distclass=BinaryDistribution)
