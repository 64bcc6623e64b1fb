"""The decorator for numba kernels, with a disk cache that cannot go stale and that mends itself."""

import contextlib
import functools
import hashlib
import logging
import os
import re
import shutil
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core.caching import CompileResultCacheImpl, FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).parent.parent
_IMPORT = re.compile(rb"^from (sbsrs[\w.]*) import (\w+)?", re.MULTILINE)
_KEEP_UNUSED_SECONDS = 30 * 86_400


@functools.cache
def _source(module: str) -> bytes:
    """With LF line ends, since git checks files out with CRLF on Windows."""
    path = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_bytes().replace(b"\r\n", b"\n") if path.is_file() else b""


@functools.cache
def fingerprint(module: str) -> str:
    """A hash of a module and of everything in this package that it imports.

    Numba watches only the file that a kernel stands in, though it bakes in the functions and
    constants of other files. A cache folder named by this hash changes with any of them.
    """
    seen: set[str] = set()
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in seen:
            seen.add(name)
            for package, member in _IMPORT.findall(_source(name)):
                waiting += [package.decode(), f"{package.decode()}.{member.decode() or '_'}"]
    sources = b"".join(name.encode() + _source(name) for name in sorted(seen))
    return hashlib.sha256(numba.__version__.encode() + sources).hexdigest()[:16]


@functools.cache
def _cache_root() -> Path:
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("sbsrs"), "kernels")
    try:
        root.mkdir(parents=True, exist_ok=True)
        probe = root / f".{os.urandom(8).hex()}.tmp"  # on Windows, tempfile would retry almost for ever if refused
        probe.touch()
        probe.unlink()
        for folder in root.iterdir():
            if folder.is_dir() and folder.stat().st_mtime < time.time() - _KEEP_UNUSED_SECONDS:
                shutil.rmtree(folder, ignore_errors=True)
    except OSError:
        return Path(tempfile.mkdtemp(prefix="sbsrs-"), "kernels")
    return root


@functools.cache
def cache_folder(module: str) -> str:
    folder = _cache_root() / fingerprint(module)
    folder.mkdir(parents=True, exist_ok=True)
    os.utime(folder)
    return str(folder)


@functools.cache
def _say_damaged() -> None:
    logging.getLogger("sbsrs").warning(
        "The compiled search on this computer was damaged, and is being rebuilt. No plans or data are affected."
    )


@dataclass(frozen=True)
class _ByFingerprint:
    """Tells numba where a kernel is kept. By default that goes by its file's path and date, so a copy compiles anew."""

    function: Callable[..., Any]

    @classmethod
    def from_function(cls, function: Callable[..., Any], _: str) -> "_ByFingerprint":
        return cls(function)

    def get_cache_path(self) -> str:
        return cache_folder(self.function.__module__)

    def ensure_cache_path(self) -> None:
        Path(self.get_cache_path()).mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> str:
        return fingerprint(self.function.__module__)

    def get_disambiguator(self) -> str:
        return str(self.function.__code__.co_firstlineno)


class _Store(CompileResultCacheImpl):
    _locator_classes = (_ByFingerprint,)


class _MendingCache(FunctionCache):
    """A power loss or a full disk can leave a file cut short, which numba would fail on at every start."""

    _impl_class = _Store

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling damaged bytes can raise nearly anything
            _say_damaged()
            try:
                self.flush()
            except OSError:
                self.disable()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):  # the kernel works without being kept
            super().save_overload(sig, data)


def kernel(function: Function) -> Function:
    """Compile `function` on first use. It runs without the GIL, and cannot allocate.

    Kernels work in arrays that the caller hands in. That lets numba's reference counting be
    switched off, whose atomic counters would make threads that share arrays wait for each other.
    """
    dispatcher = _jit(function)
    dispatcher._cache = _MendingCache(function)  # as cache=True does, which takes no other class
    return cast(Function, dispatcher)


def inline(function: Function) -> Function:
    """A small piece that only kernels call, and that is merged into them."""
    return cast(Function, _jit(function, forceinline=True, no_cpython_wrapper=True))


def routine(function: Function) -> Function:
    """A large piece that only kernels call."""
    return cast(Function, _jit(function, no_cpython_wrapper=True))


def _jit(function: Callable[..., Any], **options: bool) -> Any:
    jit: Any = numba.njit
    dispatcher = jit(nogil=True, _nrt=False, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    for_call = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, named: for_call(tuple(map(_general, args)), named)
    return dispatcher


def _general(kind: Any) -> Any:
    """Numba would compile a function again for each constant that a kernel hands it, and for each size of integer."""
    kind = numba.types.unliteral(kind)
    return numba.types.int64 if isinstance(kind, numba.types.Integer) and kind.signed else kind
