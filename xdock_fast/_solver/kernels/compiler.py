"""Numba's compiler is changed in two ways: every computed index is unsigned, and LLVM unrolls no loops.

So no access tests for counting from the end. Constant indexes such as -1 work as usual. With bounds checks on, a
computed one below 0 is an error.
"""

from typing import Any

from numba import types
from numba.core import ir
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering, NoPythonSupportedFeatureValidation


def _is_computed_access(step: Any) -> bool:
    return isinstance(step, ir.SetItem) or (isinstance(step, ir.Expr) and step.op == "getitem")


@register_pass(mutates_CFG=False, analysis_only=False)
class _UnsignedIndexes(FunctionPass):
    _name = "xdock_unsigned_indexes"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        """numba casts each argument of an access to the type in its signature."""
        for step, signature in list(state.calltypes.items()):
            if _is_computed_access(step):
                array, index, *value = signature.args
                if isinstance(array, types.Array) and isinstance(index, types.Integer):
                    del state.calltypes[step]
                    state.calltypes[step] = signature.replace(args=(array, types.uint64, *value))
        return True


class _LowerForSize(Lower):
    def pre_lower(self) -> None:
        """Most loops here run only a few times, so unrolling them gains nothing and slows the compiling."""
        super().pre_lower()
        self.function.attributes.add("optsize")


@register_pass(mutates_CFG=True, analysis_only=False)
class _SmallCode(NativeLowering):
    _name = "xdock_small_code"
    lowering_class = _LowerForSize


class KernelCompiler(CompilerBase):
    def define_pipelines(self) -> list[Any]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.add_pass_after(_UnsignedIndexes, NoPythonSupportedFeatureValidation)
        pipeline.passes = [(_SmallCode if step is NativeLowering else step, text) for step, text in pipeline.passes]
        pipeline.finalize()
        return [pipeline]
