"""Setuptools, which also compiles the rules; with Zig's C compiler where no other works, fetched only then."""

import os
import subprocess
import sys
import sysconfig
import tomllib
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from setuptools import Distribution, Extension, build_meta
from setuptools.build_meta import *  # noqa: F403
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

_usual_build, _usual_copy = build_ext.build_extension, build_py.run


@cache
def _has_compiler() -> bool:
    with TemporaryDirectory() as folder:
        (source := Path(folder, "probe.c")).write_text(
            "#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return 0; }\n"
        )
        command = build_ext(Distribution({"ext_modules": [Extension("probe", [str(source)])]}))
        command.build_lib = command.build_temp = folder
        command.build_extension = lambda extension: _usual_build(command, extension)
        try:
            command.ensure_finalized()
            command.run()
        except Exception:  # each platform's lack of a compiler is an error of its own
            return False
    return True


def _build(command: build_ext, extension: Extension) -> None:
    if _has_compiler():
        _usual_build(command, extension)
        return
    target = Path(command.get_ext_fullpath(extension.name))
    target.parent.mkdir(parents=True, exist_ok=True)
    includes = {sysconfig.get_path("include"), sysconfig.get_path("platinclude")}
    linking = {
        "win32": [f"-L{Path(sys.base_prefix, 'libs')}", "-lpython{}{}".format(*sys.version_info)],
        "darwin": ["-undefined", "dynamic_lookup"],
    }.get(sys.platform, ["-fPIC"])
    # Zig would tune for this processor alone, and the module may be copied to another.
    flags = ["-shared", "-O3", "-s", "-mcpu=baseline", *(f"-I{path}" for path in includes), *linking]
    with TemporaryDirectory() as caches:
        environment = os.environ | dict.fromkeys(("ZIG_GLOBAL_CACHE_DIR", "ZIG_LOCAL_CACHE_DIR"), caches)
        call = [sys.executable, "-m", "ziglang", "cc", *extension.sources, *flags, "-o", str(target)]
        subprocess.run(call, check=True, env=environment)


def _copy(command: build_py) -> None:
    _usual_copy(command)
    package = Path() if command.editable_mode else Path(command.build_lib, "scantle")
    if subprocess.run([sys.executable, "-B", Path(__file__).with_name("precompile.py"), package]).returncode:
        command.warn("the rules were not compiled; the first run will compile them")


build_ext.build_extension, build_py.run = _build, _copy


def get_requires_for_build_wheel(config_settings: dict[str, str] | None = None) -> list[str]:
    needed = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    for_rules = [one for one in needed if one.startswith(("lark", "numpy", "pint"))]
    for_kernels = [] if _has_compiler() else ["ziglang>=0.13"]
    return build_meta.get_requires_for_build_wheel(config_settings) + for_rules + for_kernels


get_requires_for_build_editable = get_requires_for_build_wheel
