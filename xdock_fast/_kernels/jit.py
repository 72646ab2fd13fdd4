"""The three ways in which a function here is compiled."""

import contextlib
import hashlib
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])

_SOURCES = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py"))))

# Without numba's runtime there is no reference counting, and an allocation fails to compile.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


class _SharedCache(FunctionCache):
    """numba's own cache misses an edit to a callee in another file, and whether bounds are checked."""

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        return super()._index_key(sig, codegen), _SOURCES.hexdigest(), numba.config.BOUNDSCHECK  # type: ignore[attr-defined]

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # numba would first import its whole compiler and SciPy's BLAS: half a second that loading does not need.
        try:
            return self._load_overload(sig, target_context)
        except (OSError, EOFError, pickle.UnpicklingError):  # a damaged cache is compiled afresh
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):  # a full disk only slows the next run
            super().save_overload(sig, data)


def _compile(function: Callable[..., Any], **options: Any) -> Any:
    compiled: Any = numba.njit(function, **_OPTIONS, **options)  # type: ignore[call-overload]
    if compiled is not function:
        # numba would compile one more copy for each constant that a caller passes.
        resolve = compiled.get_call_template
        compiled.get_call_template = lambda args, named: resolve(tuple(map(numba.types.unliteral, args)), named)
    return compiled


def kernel(function: Function) -> Function:
    """An entry point for Python, cached on disk wherever a folder is writable."""
    compiled = _compile(function)
    if compiled is not function:
        with contextlib.suppress(RuntimeError, OSError):
            compiled._cache = _SharedCache(function)
    return cast(Function, compiled)


def helper(function: Function) -> Function:
    """A function that only compiled code calls."""
    return cast(Function, _compile(function, no_cpython_wrapper=True))


def inline(function: Function) -> Function:
    """A helper so small or so hot that it is always inlined."""
    return cast(Function, _compile(function, no_cpython_wrapper=True, forceinline=True))
