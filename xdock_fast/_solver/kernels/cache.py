"""The kernels' disk cache is made from parts of numba's. With `jit.load`, it is the one use of its internals.

numba's own misses an edit to a callee in another file, reads only from folders that it can write to, and trusts an
index that it writes before the data.
"""

import contextlib
import hashlib
import logging
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numba
from numba.core import caching, config
from numba.core.compiler import CompileResult
from numba.misc.appdirs import AppDirs

_log = logging.getLogger("xdock_fast")

_ROOT = Path(__file__).parent
_COST_CURVE = _ROOT.parent.parent / "_model" / "costs.py"  # the one source from outside that is compiled
_ALSO_USES = {"moves": ["board"], "queue": ["board"], "evaluation": ["board"]}  # as in the import contract


def _bundle_stamp() -> str:
    """Return what stands for the sources where an archive or a frozen app holds them."""
    bundle = next((path for path in Path(__file__).parents if path.is_file()), None)
    if bundle is None:
        bundle = Path(sys.executable if getattr(sys, "frozen", False) else __file__)
    found = bundle.stat()
    return f"{found.st_size} {found.st_mtime_ns}"


@cache
def _digest(folder: Path) -> str:
    """Return a digest of every source that the kernels in this folder may use."""
    if not _ROOT.is_dir() or not any(_ROOT.glob("*.py")):
        return _bundle_stamp()
    folders = [_ROOT, folder, *(_ROOT / name for name in _ALSO_USES.get(folder.name, ()))]
    if _ROOT not in (folder, folder.parent):
        folders += sorted(path for path in _ROOT.iterdir() if path.is_dir())
    sources = [*(path for one in folders for path in sorted(one.glob("*.py"))), _COST_CURVE]
    return hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()


def _cache_folders(sources: Path) -> Iterator[Path]:
    """Yield the same three folders as numba does, in its order."""
    name = f"{sources.name}_{hashlib.sha256(bytes(sources.absolute())).hexdigest()[:16]}"
    if named := config.CACHE_DIR:  # type: ignore[attr-defined]
        yield Path(named, name)
    if sources.is_dir():
        yield sources / "__pycache__"
    yield Path(AppDirs(appname="numba", appauthor=False).user_cache_dir, name)


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _is_from_another_release(error: Exception) -> bool:
    """An index names its kernel's types, which an upgrade may have renamed."""
    return isinstance(error, AttributeError | ImportError) and "xdock_fast." in str(error)


class _CacheFiles(NamedTuple):
    """It holds a kernel's files in each cache folder, up to the first that is writable."""

    readable: list[caching.IndexDataCacheFile]
    writable: caching.IndexDataCacheFile | None


class KernelCache(caching.NullCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._source = Path(function.__code__.co_filename)

    @cached_property
    def _files(self) -> _CacheFiles:
        name = f"{self._source.stem}.{self._function.__name__}.{sys.implementation.cache_tag}"
        readable = []
        for folder in _cache_folders(self._source.parent):
            readable.append(caching.IndexDataCacheFile(str(folder), name, _digest(self._source.parent)))
            if _is_writable(folder):
                return _CacheFiles(readable, readable[-1])
        return _CacheFiles(readable, None)

    @property
    def is_writable(self) -> bool:
        return self._files.writable is not None

    def _key(self, signature: Any, codegen: Any) -> Any:
        """Return all that the machine code depends on."""
        settings = numba.__version__, config.BOUNDSCHECK  # type: ignore[attr-defined]
        return signature, codegen.magic_tuple(), settings, _digest(self._source.parent)

    def _read(self, file: caching.IndexDataCacheFile, key: Any) -> Any:
        load = file.load  # outside the `try`, so that a name that numba has dropped is not taken for damage
        try:
            saved_key, code = load(key) or (None, None)
        except OSError:  # a folder that this user may not read
            return None
        except Exception as error:  # unpickling a damaged file can raise anything
            if not _is_from_another_release(error):
                _log.warning("The cached kernel %s is unreadable, and is dropped: %r", self._function.__name__, error)
            with contextlib.suppress(OSError):
                file.flush()  # or saving would trip over the same index
            return None
        # After a write that failed half way, the index can point at another version's code.
        return code if saved_key == key else None

    def saved_code(self, signature: Any, target_context: Any) -> Any:
        key = self._key(signature, target_context.codegen())
        return next(filter(None, (self._read(file, key) for file in self._files.readable)), None)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # numba's own would first import the whole compiler and SciPy's BLAS: half a second that loading does not need.
        code = self.saved_code(sig, target_context)
        return CompileResult._rebuild(target_context, *code) if code else None

    def save_overload(self, sig: Any, compiled: Any) -> None:
        if self._files.writable and not compiled.library.has_dynamic_globals:
            key = self._key(sig, compiled.codegen)
            with contextlib.suppress(OSError):  # a full disk only slows the next run
                self._files.writable.save(key, (key, compiled._reduce()))
