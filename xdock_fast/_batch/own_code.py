"""It holds a user's functions: a digest that changes with their code, and a form in which they reach a worker.

Their own code is what lies in a function's folder. Whatever it imports from elsewhere counts as a library.
"""

import contextlib
import inspect
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from numbers import Number
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

from .._common.values import InputError


def _folder_of(value: object) -> str | None:
    """Return where a module, a class or a function is defined, if that is in a file."""
    if isinstance(value, ModuleType):
        file = vars(value).get("__file__")
        return os.path.dirname(os.path.abspath(file)) if isinstance(file, str) else None
    with contextlib.suppress(TypeError, OSError):
        return os.path.dirname(os.path.abspath(inspect.getfile(value)))  # type: ignore[arg-type]
    return None


def _folders_of(functions: Iterable[Callable[..., Any]]) -> set[str]:
    plain = (function.func if isinstance(function, partial) else function for function in functions)
    return set(filter(None, (_folder_of(function) or _folder_of(type(function)) for function in plain)))


def _is_own(value: object, folders: set[str]) -> bool:
    """A notebook's classes are in no file."""
    return _folder_of(value) in folders or (isinstance(value, type) and value.__module__ == "__main__")


def _names(code: CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)


def _used_by(function: FunctionType) -> list[object]:
    scope = function.__globals__
    named = {name: scope[name] for name in sorted(_names(function.__code__)) if name in scope}
    enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
    return [function.__code__, function.__defaults__, function.__kwdefaults__, enclosed, named]


def _inner_values(value: Any, folders: set[str]) -> Iterable[object]:
    if isinstance(value, CodeType):
        return value.co_code, value.co_consts, value.co_names
    if isinstance(value, partial):
        return value.func, value.args, value.keywords
    if isinstance(value, Mapping):
        return [*value, *value.values()]
    if isinstance(value, list | tuple):
        return value
    if isinstance(value, set | frozenset):
        return sorted(map(repr, value))
    if isinstance(value, np.ndarray):
        return [value.tolist()] if value.dtype.hasobject else [value.shape, value.tobytes()]
    if inspect.ismethod(value):
        return value.__func__, value.__self__
    if isinstance(value, FunctionType) and _is_own(value, folders):
        return _used_by(value)
    if isinstance(value, ModuleType) and _is_own(value, folders):
        return [Path(inspect.getfile(value)).read_bytes()]
    if isinstance(value, type) and _is_own(value, folders):
        return [dict(vars(value))]
    if _is_own(type(value), folders):
        return type(value), getattr(value, "__dict__", None)
    return [getattr(value, "__name__", None) or type(value).__name__]


def described(functions: tuple[Callable[..., Any], ...]) -> Iterator[str]:
    """Yield their code, and all that it refers to, in a form that comments and line numbers have no part in."""
    folders = _folders_of(functions)
    seen: dict[int, object] = {}  # which holds them too, so that no id is used again
    waiting: list[object] = list(functions)
    while waiting:
        value = waiting.pop()
        value = getattr(value, "py_func", value)
        if isinstance(value, Number | str | bytes | range | Path | None):
            yield repr(value)
        elif id(value) not in seen:
            if not isinstance(value, tuple | frozenset):  # whether equal ones are one object differs between runs
                seen[id(value)] = value
            waiting += _inner_values(value, folders)


def packed(value: object, functions: tuple[Callable[..., Any], ...]) -> bytes:
    """Pickle a value that holds these functions. Their own code goes along if it can, so no worker needs its files."""
    folders = _folders_of(functions)
    taken = {"__main__", *cloudpickle.list_registry_pickle_by_value()}  # these go along as it is
    loaded = (module for name, module in list(sys.modules.items()) if name not in taken)
    modules = {module for module in loaded if isinstance(module, ModuleType) and _is_own(module, folders)}
    with contextlib.suppress(Exception), contextlib.ExitStack() as registered:  # pickling can raise anything
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
            registered.callback(cloudpickle.unregister_pickle_by_value, module)
        return cloudpickle.dumps(value)
    try:
        return cloudpickle.dumps(value)
    except Exception as error:
        raise InputError(f"your function cannot be sent to a worker: {error}") from None
