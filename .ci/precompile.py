"""`precompile.py PACKAGE` compiles the shipped rules into that copy of the package, so that no first run has to."""

import gc
import os
import shutil
import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

# A checkout is the package, whatever its folder is called.
spec = spec_from_file_location("scantle", Path(sys.argv[1], "__init__.py").resolve())
sys.modules["scantle"] = module_from_spec(spec)
spec.loader.exec_module(sys.modules["scantle"])


def precompile() -> None:
    from scantle.cache import PRECOMPILED
    from scantle.compiler.library.fingerprints import fingerprints
    from scantle.compiler.library.library import Library
    from scantle.grammar.format.tokens import concrete_tree

    gc.disable()  # nearly all that is made is kept
    shutil.rmtree(PRECOMPILED, ignore_errors=True)
    os.environ["SCANTLE_CACHE"] = str(PRECOMPILED)
    library = Library.load()
    fingerprints(library, [clause.name for clause in library if clause.reviews])
    concrete_tree('rulebook any "Any"')  # for the formatter's parser


precompile()
