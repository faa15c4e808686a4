"""Machine code for plain Python functions: compiled once, kept on disk, loaded without numba.

Each learner, each payoff formula and the round loop is one C function, and they meet through
pointers. So compile time is paid per piece, never per combination.
"""

import ctypes
import functools
import hashlib
import os
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm
import numpy as np
import platformdirs

from gametheory.errors import GameError
from gametheory.files import write_atomic

from .fingerprint import Fingerprint

Signature = Sequence[Any]
"""The result's type, then the arguments': None, a NumPy scalar type, or [type] for a pointer."""

_ENTRY = "gamecheck_entry"
_lock = threading.RLock()
# The owner beside each address keeps the code behind it alive.
_loaded: dict[str, tuple[int, object]] = {}
_unhashable: list[object] = []


def cache_folder() -> Path:
    """Where machine code is kept: under GAMECHECK_CACHE, or else the user's cache folder."""
    root = os.environ.get("GAMECHECK_CACHE") or platformdirs.user_cache_dir("gamecheck")
    return Path(root).expanduser() / "compiled"


@functools.cache
def _processor() -> tuple[str, str, str]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    features = ""
    with suppress(RuntimeError):
        features = llvm.get_host_cpu_features().flatten()
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


@functools.cache
def _toolchain() -> tuple[object, ...]:
    """What else decides the machine code. A home folder may be shared by unlike machines."""
    sources = b"".join(
        Path(__file__).with_name(name).read_bytes() for name in ("lowering.py", "native.py")
    )
    return _processor(), llvmlite.__version__, sys.version, hashlib.sha256(sources).hexdigest()


def _machine() -> Any:
    triple, name, features = _processor()
    # Code loaded at run time needs the relocation model that numba picks for itself.
    reloc = "static" if triple.startswith("x86") else "pic" if "powerpc" in triple else "default"
    return llvm.Target.from_triple(triple).create_target_machine(
        cpu=name, features=features, opt=3, reloc=reloc, codemodel="jitdefault", jit=True
    )


def _object_code(compiled: Any) -> bytes | None:
    """A numba `cfunc` as an object file, or None if it cannot run without numba's process."""
    module = llvm.parse_assembly(compiled.inspect_llvm())
    symbols = [*module.functions, *module.global_variables]
    for symbol in symbols:
        if symbol.name == compiled.native_name:
            symbol.name = _ENTRY
        elif symbol.name.startswith("numba.dynamic.globals"):
            return None
        elif symbol.is_declaration and not _in_c_library(symbol.name):
            return None
    return bytes(_machine().emit_object(module))


def _in_c_library(name: str) -> bool:
    return name.startswith("llvm.") or (os.name == "posix" and hasattr(ctypes.CDLL(None), name))


def _link(code: bytes) -> tuple[int, object]:
    if os.name != "posix":
        # Elsewhere it is numba that tells LLVM where the C library's mathematics is.
        from numba.core.registry import cpu_target

        cpu_target.target_context.refresh()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return engine.get_function_address(_ENTRY), engine


def _seal(code: bytes, digest: str) -> bytes:
    return hashlib.sha256(digest.encode() + code).digest()


def _read(digest: str) -> bytes | None:
    """Stored code, unless it is missing or damaged."""
    try:
        stored = (cache_folder() / digest).read_bytes()
    except OSError:
        return None
    return stored[32:] if stored[:32] == _seal(stored[32:], digest) else None


def _write(digest: str, code: bytes) -> None:
    try:
        cache_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        write_atomic(cache_folder() / digest, _seal(code, digest) + code)
    except (OSError, GameError):
        _say(
            f"Cannot keep compiled code in {cache_folder()}, so the next start compiles again. "
            "Set GAMECHECK_CACHE to a folder that you can write to."
        )


@functools.cache
def _say(text: str) -> None:
    """Print a note, once."""
    if os.environ.get("GAMECHECK_PROGRESS") != "0":
        print(text, file=sys.stderr, flush=True)


def address_of(function: Callable[..., Any], signature: Signature, what: str) -> int:
    """The address of `function` as a C function. `what` names it to the user."""
    with _lock:
        mark = Fingerprint(function, signature, _toolchain())
        if mark.complete:
            if mark.digest not in _loaded and (code := _read(mark.digest)):
                _loaded[mark.digest] = _link(code)
            if mark.digest in _loaded:
                return _loaded[mark.digest][0]
        _say(f"Compiling {what} (first use only) ...")
        from .lowering import lower

        compiled = lower(function, signature, mark.helpers, what)
        if not mark.complete:
            _unhashable.append(compiled)
            return int(compiled.address)
        if code := _object_code(compiled):
            _write(mark.digest, code)
        _loaded[mark.digest] = _link(code) if code else (compiled.address, compiled)
        return _loaded[mark.digest][0]


def prototype(signature: Signature) -> Any:
    """The ctypes function type of a signature. Calls through it release the GIL."""

    def c_type(kind: Any) -> Any:
        if isinstance(kind, list):
            return ctypes.c_void_p
        return kind and np.ctypeslib.as_ctypes_type(kind)

    return ctypes.CFUNCTYPE(*map(c_type, signature))
