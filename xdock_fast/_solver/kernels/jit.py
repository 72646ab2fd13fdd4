"""This module holds the ways in which a function here is compiled, and compiling ahead of the first call."""

import functools
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast, get_args, get_origin

import numba
import numpy as np
from numba.core.compiler_lock import global_compiler_lock
from numba.core.typing import templates

from ..work import THREAD, WORK, count
from .arrays import blank
from .cache import KernelCache
from .compiler import KernelCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

KERNELS: dict[str, Any] = {}  # by module and name

# Without numba's runtime there is no reference counting, and an allocation fails to compile.
OPTIONS: Any = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def _general(kind: Any) -> Any:
    """numba would compile one more copy of a function for each constant or `Index` that a caller passes."""
    return numba.int64 if kind == numba.int32 else numba.types.unliteral(kind)


def _compile(function: Callable[..., Any], **options: Any) -> Any:
    compiled: Any = numba.njit(function, pipeline_class=KernelCompiler, **OPTIONS, **options)
    if compiled is not function:
        resolve = compiled.get_call_template
        compiled.get_call_template = lambda args, named: resolve(tuple(map(_general, args)), named)
    return compiled


def kernel(function: Function, *, is_inline: bool = False) -> Function:
    """Declare an entry point for Python, cached on disk wherever a folder is writable."""
    compiled = _compile(function, forceinline=is_inline)
    if compiled is not function:
        KERNELS[f"{function.__module__}.{function.__name__}"] = compiled
        del compiled._cache  # fails if numba has renamed it, where assigning would silently cache nothing
        compiled._cache = KernelCache(function)

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        count(WORK.kernel_call)
        meter = THREAD.meter
        if meter.kernel_seconds is None:
            return compiled(*arguments)
        began = time.thread_time()
        answer = compiled(*arguments)
        meter.kernel_seconds += time.thread_time() - began
        return answer

    if compiled is not function:
        vars(call)["_numba_type_"] = numba.typeof(compiled)  # so that compiled code can call it too
    return cast(Function, call)


def helper(function: Function) -> Function:
    """Declare a function that only compiled code calls."""
    return cast(Function, _compile(function, no_cpython_wrapper=True))


def inline(function: Function) -> Function:
    """Declare a helper so small or so hot that it is always inlined."""
    return cast(Function, _compile(function, no_cpython_wrapper=True, forceinline=True))


def lowered(result: Any, arguments: tuple[Any, ...], emit: Callable[..., Any]) -> Callable[[Function], Function]:
    """In compiled code, the function is what `emit` builds from the context, the builder and the arguments' values."""

    def declare(function: Function) -> Function:
        class Typing(templates.ConcreteTemplate):
            key = function
            cases = (result(*arguments),)

        templates.infer_global(function, numba.types.Function(Typing))

        @numba.extending.lower_builtin(function, *arguments)
        def lower(context: Any, builder: Any, _: Any, values: Any) -> Any:
            built = emit(context, builder, *values)
            return context.get_dummy_value() if result is numba.types.void else built

        return function

    return declare


def numba_type(annotation: Any) -> Any:
    origin = get_origin(annotation)
    arguments = get_args(annotation)
    if annotation in (int, float, bool):
        return numba.typeof(annotation())
    if origin is tuple:
        return numba.types.BaseTuple.from_types(list(map(numba_type, arguments)))
    if origin is list:  # which is what Structs is at run time
        return numba.typeof(blank(arguments[0]))
    if origin is not None:
        element = get_args(arguments[-1])[0] if origin is np.ndarray else arguments[0]
        return numba.typeof(np.zeros(1, element))
    fields = list(map(numba_type, annotation.__annotations__.values()))  # of a named tuple
    return numba.types.BaseTuple.from_types(fields, annotation)


def _signature(compiled: Any) -> tuple[Any, ...]:
    return tuple(numba_type(kind) for name, kind in compiled.py_func.__annotations__.items() if name != "return")


def is_loaded(name: str) -> bool:
    return bool(KERNELS[name].overloads)


def load(name: str) -> bool:
    """Make a kernel ready if that needs no compiling."""
    compiled = KERNELS[name]
    with global_compiler_lock:  # if two threads both add it, every later call takes numba's slow way
        if is_loaded(name):
            return True
        if found := compiled._cache.load_overload(_signature(compiled), compiled.targetctx):
            compiled.targetctx.insert_user_function(found.entry_point, found.fndesc, [found.library])
            compiled.add_overload(found)
    return is_loaded(name)


def can_be_cached(name: str) -> bool:
    """Tell whether there is a folder in which another process could leave it."""
    return KERNELS[name]._cache.is_writable


def is_on_disk(name: str) -> bool:
    compiled = KERNELS[name]
    return compiled._cache.saved_code(_signature(compiled), compiled.targetctx) is not None


def build(name: str) -> None:
    """Compile a kernel for the types that its annotations give."""
    KERNELS[name].compile(_signature(KERNELS[name]))
