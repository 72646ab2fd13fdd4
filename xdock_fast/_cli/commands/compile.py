"""This is the command `xdock compile`."""

from ..._common.values import InputError
from ..output import say


def compile_kernels() -> None:
    """Compile every kernel now, as for a container image, so that no solve has to."""
    from ..._solver.warm_up import compile_all  # numba takes a while to load

    if unsaved := compile_all():
        cure = "set NUMBA_CACHE_DIR to a writable folder with room in it"
        raise InputError(f"{len(unsaved)} compiled kernels could not be saved; {cure}")
    say("Every kernel is compiled for this machine.")
