"""The choice of compiler. Each test is a process of its own, since the backend changes setuptools."""

import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or not shutil.which("gcc") or not find_spec("setuptools"),
    reason="needs Linux, gcc and setuptools",
)
ROOT = Path(__file__).parents[2]


def backend(code, compiler="gcc"):
    environment = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}
    environment |= {"CC": compiler, "PYTHONPATH": str(ROOT / ".ci")}
    call = [sys.executable, "-PBc", f"import build_backend as b\n{code}"]
    return subprocess.run(call, cwd=ROOT, env=environment, capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize(
    ("compiler", "fetched"),
    [("gcc", False), ("no-such-compiler", True), ("gcc -std=c89 -pedantic-errors", True)],
    ids=["working", "absent", "too old"],
)
def test_zig_is_fetched_only_where_no_other_compiler_works(compiler, fetched):
    code = "b.build_meta.get_requires_for_build_wheel = lambda _: []\nprint(b.get_requires_for_build_wheel())"
    assert ("ziglang" in backend(code, compiler).splitlines()[-1]) == fetched


def test_msvc_may_assume_avx2_in_one_file_alone():
    code = """
from types import SimpleNamespace as Stub
def compile(sources, folder, extra_postargs):
    print(sources, extra_postargs)
    return ["avx2.obj"]
b._build_extension = lambda _, rest: print(rest.sources, rest.extra_objects, rest.extra_compile_args)
command = Stub(compiler=Stub(compiler_type="msvc", compile=compile), plat_name="win-amd64", build_temp="")
module = b.Extension("kernels", ["native/avx2.c", "native/module.c"], extra_compile_args=["-O3"])
b._usual_build(command, module)
print(module.sources)  # whole, for Zig if MSVC fails
"""
    assert backend(code).splitlines() == [
        "['native/avx2.c'] ['/arch:AVX2']",
        "['native/module.c'] ['avx2.obj'] []",
        "['native/avx2.c', 'native/module.c']",
    ]
