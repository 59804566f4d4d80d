"""A shorter way through Numba for helpers, which only other kernels call.

Numba optimises each function and makes machine code for it, then does both again inside every caller. A
helper needs neither until it is linked into an entry, and leaving them out saves a third of the first wait.
That takes Numba's internals, so a release that has not been tried goes the ordinary way.
"""

from collections.abc import Callable
from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_LATEST_TRIED = (0, 68)


class _NoMachineCode:
    """A code generator that has no address at which to store a function's environment."""

    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, name: str, environment: Any) -> None:
        pass


class _LinkOnlyLibrary(JITCodeLibrary):
    @property
    def codegen(self) -> _NoMachineCode:
        return _NoMachineCode(self._codegen)

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _LinkOnlyCompiler(Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _LinkOnlyLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


HelperCompiler = _LinkOnlyCompiler if numba.version_info.short <= _LATEST_TRIED else Compiler
