"""The solvers' compiled loops. `engine.solvers.compiling` prepares them before their first call.

Kernels release the GIL and allocate nothing: the caller passes every array. A long one takes `stop`, a
flag that another thread may set, and then returns early with a result that means nothing.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba import types

from engine.solvers.kernels.linking import HelperCompiler

_Function = TypeVar("_Function", bound=Callable[..., Any])

FLOAT, INTEGER, BOOLEAN = types.float64, types.int64, types.boolean
FLOATS, FLOAT_ROWS, FLOAT_TABLES = FLOAT[::1], FLOAT[:, ::1], FLOAT[:, :, ::1]
INDICES, INDEX_ROWS = types.int32[::1], types.int32[:, ::1]
FLAG = types.boolean[::1]

# Numba compiles a helper again for each kind of integer that it is given, literals included, so arguments
# are widened. An unsigned index saves the check for a negative one.
wide = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint64)

# For each module, the kernels that Python calls and the types of their arguments.
ENTRIES: defaultdict[str, list[tuple[Any, tuple[Any, ...]]]] = defaultdict(list)

# Without its runtime Numba counts no references to arrays, which would cost more than the arithmetic.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_REORDERING = {"reassoc", "contract", "nsz", "arcp", "nnan"}


def entry(*argument_types: Any) -> Callable[[_Function], _Function]:
    """A kernel that Python calls, with arguments of exactly these types."""

    def register(function: _Function) -> _Function:
        kernel = numba.njit(function, fastmath=False, **_OPTIONS)
        ENTRIES[function.__module__].append((kernel, argument_types))
        return cast(_Function, kernel)

    return register


def helper(*, reorder: bool = False, inline: bool = False) -> Callable[[_Function], _Function]:
    """A kernel that only kernels call. `reorder` lets sums be regrouped, so that loops use SIMD."""
    fastmath = _REORDERING if reorder else False
    decorator = numba.njit(
        fastmath=fastmath,
        forceinline=inline,
        no_cpython_wrapper=True,
        pipeline_class=HelperCompiler,
        **_OPTIONS,
    )
    return cast(Callable[[_Function], _Function], decorator)


def record(fields: type, *field_types: Any) -> Any:
    """The Numba type of a named tuple."""
    return types.NamedTuple(field_types, fields)
