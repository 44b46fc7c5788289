"""Loops that numba compiles, at their first call, so that only a simulation waits for it.

The machine code is kept on disk until the kernel's own file changes. So a kernel must call no
helper from another file.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")
_waiting: list[Callable[..., Any]] = []


def helper(function: Callable[P, T]) -> Callable[P, T]:
    """Let kernels call this function."""
    _waiting.append(function)
    return function


def kernel(function: Callable[P, T]) -> Callable[P, T]:
    """The function, compiled. Division by zero gives infinity or NaN, as in numpy."""

    @functools.wraps(function)
    def call(*arguments: P.args, **keywords: P.kwargs) -> T:
        found: T = _compiled(function)(*arguments, **keywords)
        return found

    return call


@functools.cache
def _compiled(function: Callable[..., Any]) -> Any:
    import numba
    from numba.extending import register_jitable

    # These may change the last digit. NaN and infinity keep their meaning.
    options: dict[str, Any] = {"error_model": "numpy", "fastmath": {"arcp", "contract", "nsz"}}
    while _waiting:
        register_jitable(**options)(_waiting.pop())
    try:
        return numba.njit(function, cache=True, **options)
    except RuntimeError:  # there is no folder in which to keep it
        return numba.njit(function, **options)
