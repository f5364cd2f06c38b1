"""Setuptools, which also compiles the rules; with Zig's C compiler where no other works, fetched only then."""

import copy
import os
import platform
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from setuptools import Distribution, Extension, build_meta
from setuptools.build_meta import *  # noqa: F403
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

_build_extension, _usual_copy = build_ext.build_extension, build_py.run
_PYPROJECT = tomllib.loads(Path(__file__).parents[1].joinpath("pyproject.toml").read_text(encoding="utf-8"))


def _usual_build(command: build_ext, extension: Extension) -> None:
    if command.compiler.compiler_type == "msvc":
        extension = copy.copy(extension)
        extension.extra_compile_args = []  # they are gcc's
        if command.plat_name == "win-amd64":
            # MSVC chooses instructions by the file, and only this file may assume AVX2.
            wide = [source for source in extension.sources if Path(source).name == "avx2.c"]
            extension.sources = [source for source in extension.sources if source not in wide]
            extension.extra_objects = command.compiler.compile(wide, command.build_temp, extra_postargs=["/arch:AVX2"])
    _build_extension(command, extension)


def _has_compiler() -> bool:
    """Whether the usual compiler builds the kernels themselves. One that is too old is as good as none."""
    (module,) = _PYPROJECT["tool"]["setuptools"]["ext-modules"]
    unoptimised = Extension(module["name"], module["sources"], extra_compile_args=["-O0"])
    with TemporaryDirectory() as folder:
        command = build_ext(Distribution({"ext_modules": [unoptimised]}))
        command.build_lib = command.build_temp = folder
        command.build_extension = lambda extension: _usual_build(command, extension)
        try:
            command.ensure_finalized()
            command.run()
        except Exception as error:  # each platform's lack of a compiler is an error of its own
            print(f"No C compiler works here, so Zig's is used: {error}")
            return False
    return True


def _zig_options() -> list[str]:
    """A named target needs none of the system's own development files."""
    if sys.platform == "win32":
        processor = {"win-amd64": "x86_64", "win-arm64": "aarch64", "win32": "x86"}[sysconfig.get_platform()]
        library = Path(sys.base_prefix, "libs", "python{}{}.lib".format(*sys.version_info))
        # Python 3.11's headers work out the width of a pointer only under MSVC.
        return ["-target", f"{processor}-windows-gnu", str(library), *["-DMS_WIN64="] * (processor != "x86")]
    if sys.platform == "darwin":
        processor = "aarch64" if platform.machine() == "arm64" else "x86_64"
        return ["-target", f"{processor}-macos.11.0", "-undefined", "dynamic_lookup"]
    return ["-fPIC"]


def _zig_build(command: build_ext, extension: Extension) -> None:
    target = Path(command.get_ext_fullpath(extension.name))
    target.parent.mkdir(parents=True, exist_ok=True)
    includes = [f"-I{sysconfig.get_path(name)}" for name in ("include", "platinclude")]
    # Zig would tune for this processor alone, and the module may be copied to another.
    options = ["-shared", "-O3", "-s", "-mcpu=baseline", *includes, *_zig_options()]
    with TemporaryDirectory() as folder:
        environment = os.environ | dict.fromkeys(("ZIG_GLOBAL_CACHE_DIR", "ZIG_LOCAL_CACHE_DIR"), folder)
        built = Path(folder, target.name)  # the linker leaves other files beside it
        call = [sys.executable, "-P", "-m", "ziglang", "cc", *extension.sources, *options, "-o", str(built)]
        subprocess.run(call, check=True, env=environment)
        shutil.copy(built, target)


def _build(command: build_ext, extension: Extension) -> None:
    try:
        _usual_build(command, extension)
    except Exception:
        if not find_spec("ziglang"):
            raise
        _zig_build(command, extension)


def _copy(command: build_py) -> None:
    _usual_copy(command)
    package = Path() if command.editable_mode else Path(command.build_lib, "scantle")
    if subprocess.run([sys.executable, "-B", Path(__file__).with_name("precompile.py"), package]).returncode:
        command.warn("the rules were not compiled; the first run will compile them")


build_ext.build_extension, build_py.run = _build, _copy


def get_requires_for_build_wheel(config_settings: dict[str, str] | None = None) -> list[str]:
    if not Path(sysconfig.get_path("include"), "Python.h").exists():
        sys.exit("This Python lacks its C headers. Install them: the package is python3-dev or python3-devel.")
    for_rules = [one for one in _PYPROJECT["project"]["dependencies"] if one.startswith(("lark", "numpy", "pint"))]
    for_kernels = [] if _has_compiler() else ["ziglang>=0.13"]
    return build_meta.get_requires_for_build_wheel(config_settings) + for_rules + for_kernels


get_requires_for_build_editable = get_requires_for_build_wheel
