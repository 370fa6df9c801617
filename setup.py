"""Has CMake build the extension module. The rest is in pyproject.toml."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pybind11
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        if shutil.which("cmake") is None:
            raise SystemExit("hypercircle needs CMake and its C++ libraries: see doc/installing.md")
        settings = {
            "BUILD_TESTING": "OFF",
            "CMAKE_UNITY_BUILD": "ON",
            "HYPERCIRCLE_BUILD_PROGRAM": "OFF",
            "HYPERCIRCLE_BUILD_PYTHON": "ON",
            "HYPERCIRCLE_INSTALL": "OFF",
            "HYPERCIRCLE_PETSC": "OFF",
            "HYPERCIRCLE_PYTHON_MODULE_DIR":
                Path(self.get_ext_fullpath(extension.name)).resolve().parent,
            "Python_EXECUTABLE": sys.executable,
            "pybind11_DIR": pybind11.get_cmake_dir(),
        }
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(min(os.cpu_count() or 1, 8))
        subprocess.run(["cmake", "-S", ROOT, "-B", self.build_temp,
                        *(f"-D{name}={value}" for name, value in settings.items())], check=True)
        subprocess.run(["cmake", "--build", self.build_temp, "--target", "hypercircle_python",
                        "--parallel", jobs], check=True)


header = (ROOT / "include/hypercircle/version.hpp").read_text()
setup(version=".".join(re.findall(r"VERSION_[A-Z]+ (\d+)$", header, re.MULTILINE)),
      ext_modules=[Extension("hypercircle._core", sources=[])],
      cmdclass={"build_ext": BuildWithCMake})
