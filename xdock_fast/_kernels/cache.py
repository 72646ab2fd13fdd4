"""The kernels' disk cache. It mends what numba's own gets wrong, and is the one place that uses numba's internals."""

import contextlib
import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache

_ROOT = Path(__file__).parent
_ALSO_USES = {"moves": ["board"], "queue": ["board"]}  # as in the import contract


@cache
def _digest(folder: Path) -> str:
    """Of every source that the kernels in this folder may use."""
    folders = [_ROOT, folder, *(_ROOT / name for name in _ALSO_USES.get(folder.name, ()))]
    if _ROOT not in (folder, folder.parent):
        folders += sorted(path for path in _ROOT.iterdir() if path.is_dir())
    return hashlib.sha256(
        b"".join(path.read_bytes() for one in folders for path in sorted(one.glob("*.py")))
    ).hexdigest()


class KernelCache(FunctionCache):
    """numba's own key misses an edit to a callee in another file, and whether bounds are checked."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._folder = Path(function.__code__.co_filename).parent

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        return super()._index_key(sig, codegen), _digest(self._folder), numba.config.BOUNDSCHECK  # type: ignore[attr-defined]

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # numba would first import its whole compiler and SciPy's BLAS: half a second that loading does not need.
        try:
            return self._load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise anything
            with contextlib.suppress(OSError):
                self.flush()  # or saving would trip over the same index
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):  # a full disk only slows the next run
            super().save_overload(sig, data)
