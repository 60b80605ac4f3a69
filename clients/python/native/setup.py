"""Builds the renderer from the repository around this folder, with the repository's own CMake files."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.sdist import sdist

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:  # before setuptools 70.1
    from wheel.bdist_wheel import bdist_wheel

HERE = Path(__file__).resolve().parent
ROOT = HERE / "repository" if (HERE / "repository").is_dir() else HERE.parents[2]  # the first, in an sdist
SOURCES = ("CMakeLists.txt", "LICENSE", "api", "cmake", "converters", "core",
           "clients/python/native/CMakeLists.txt", "clients/python/native/src")


def version() -> str:
    return re.findall(r'FR_VERSION "(.*)"', (ROOT / "core/include/frusta/base.h").read_text())[0]


def cmake(*arguments: object) -> None:
    if not shutil.which("cmake") or subprocess.run(["cmake", *map(str, arguments)]).returncode:
        packages = " ".join((ROOT / "cmake/packages/build.txt").read_text().split())
        raise SystemExit(f"frusta-native did not build. On Debian or Ubuntu it needs: apt install {packages}")


class BuildRenderer(build_ext):
    def run(self) -> None:
        """FRUSTA_NATIVE_BUILD may name a build folder of the same sources, to spare compiling them again."""
        existing = os.environ.get("FRUSTA_NATIVE_BUILD")
        build = Path(existing or self.build_temp).resolve()
        if not existing:
            cmake("-S", ROOT, "-B", build, "-DFRUSTA_PYTHON_ONLY=ON")
        cores = len(os.sched_getaffinity(0))
        cmake("--build", build, "--parallel", cores, "--target", "frusta_python", "converters")
        package = Path(self.build_lib, "frusta_native")
        (package / "converters").mkdir(parents=True, exist_ok=True)
        shutil.copy(build / "python/frusta_native/librenderer.so", package)
        for converter in build.glob("converters/frusta-*"):
            shutil.copy(converter, package / "converters")


class WheelForAnyPython(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


class SourcesWithRepository(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        for name in SOURCES:
            copy = Path(base_dir, "repository", name)
            copy.parent.mkdir(parents=True, exist_ok=True)
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, copy)


class CompiledDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


setup(
    version=version(),
    packages=["frusta_native"],
    package_dir={"": "src"},
    distclass=CompiledDistribution,
    cmdclass={"build_ext": BuildRenderer, "bdist_wheel": WheelForAnyPython, "sdist": SourcesWithRepository},
)
