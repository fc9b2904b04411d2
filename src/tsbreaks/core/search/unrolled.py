"""The innermost loops of the break search, written out as vector instructions.

With the number of variables known only at run time, a compiler keeps each cross-product in memory.
Here the Python loops run while compiling, once for each shape, and leave straight code that works
on eight dates in registers. Kernels call it by address, so they need no recompiling for a shape.
"""

import ctypes
from functools import cache
from itertools import combinations_with_replacement as pairs
from typing import Any

import numpy as np
from llvmlite import ir

from tsbreaks.core.compile import interpreting
from tsbreaks.core.simd import ROUTINE, VECTOR, WIDTH, in_every_lane

# Each variable's sum of squares over the whole sample is one. A variable with less than this left
# within a segment is constant there, or a copy of another.
REDUNDANT = 1e-13
# The code grows with the cube of the number of variables. Larger regressions use ordinary loops.
_MOST_VARIABLES = 12

_FUSE = ["contract"]
_INTEGER, _FLOAT = ir.IntType(64), ir.DoubleType()
# A routine's code is freed with its owner, so every owner is kept here.
_owners: list[Any] = []


def address(size: int, pivots: int, *, pooled: bool = False) -> int | None:
    """Return the address of the routine for `size` variables, or None if kernels must use loops.

    The routine does the work of `segments.fit_segments`, or with `pooled` of `pooled_ssrs`.
    """
    if size > _MOST_VARIABLES or interpreting():
        return None
    from tsbreaks.core import machine_code

    return _routine(size, pivots, pooled=pooled) if machine_code.passes(_unrolling_trial) else None


@cache
def _routine(size: int, pivots: int, *, pooled: bool) -> int:
    from tsbreaks.core import private_numba

    name = f"segments_{size}_{pivots}_{pooled}"

    def emit(module: ir.Module) -> None:
        _emit(ir.Function(module, ROUTINE, name), size, pivots, pooled=pooled)

    start, owner = private_numba.assemble(name, emit)
    _owners.append(owner)
    return start


def _unrolling_trial() -> bool:
    """With one variable and no pivot, a routine only takes differences of the prefix sums."""
    prototype = ctypes.CFUNCTYPE(ctypes.c_double, *[ctypes.c_int64] * 8)
    routine = prototype(_routine(1, 0, pooled=False))
    sums, work = np.arange(1.0, WIDTH + 2), np.zeros(WIDTH)
    routine(sums.ctypes.data, work.ctypes.data, 0, 0, sums.size, 0, 1, WIDTH)
    return np.array_equal(work, sums[1:] - sums[0])


def _emit(function: ir.Function, size: int, pivots: int, *, pooled: bool) -> None:
    """The first four arguments of the routine are the addresses of arrays."""
    sums, work, others, ssrs, row_length, anchor, first, count = function.args
    start, test, body, done = (function.append_basic_block() for _ in range(4))
    builder = ir.IRBuilder(start)

    def at(array: Any, index: Any, kind: Any = VECTOR) -> Any:
        entry = builder.gep(builder.inttoptr(array, _FLOAT.as_pointer()), [index])
        return builder.bitcast(entry, kind.as_pointer())

    def place(i: int, j: int, lane: Any) -> Any:
        return builder.add(builder.mul(row_length, _INTEGER(i * size + j)), lane)

    sign = builder.select(builder.icmp_signed(">", first, anchor), VECTOR(1.0), VECTOR(-1.0))
    builder.branch(test)

    builder.position_at_end(test)  # for lane in range(0, count, WIDTH)
    lane, least = builder.phi(_INTEGER), builder.phi(VECTOR)
    lane.add_incoming(_INTEGER(0), start)
    least.add_incoming(VECTOR(float("inf")), start)
    builder.cbranch(builder.icmp_signed("<", lane, count), body, done)

    builder.position_at_end(body)
    entry = {}
    for i, j in pairs(range(size), 2):
        end = builder.load(at(sums, place(i, j, builder.add(first, lane))), align=8)
        origin = in_every_lane(builder, builder.load(at(sums, place(i, j, anchor), _FLOAT)))
        entry[i, j] = builder.fsub(end, origin)
        if not pooled:  # A pooled segment always follows its anchor.
            entry[i, j] = builder.fmul(sign, entry[i, j])
    _sweep(builder, entry, range(pivots), size)
    for i, j in pairs(range(pivots, size), 2):
        if not pooled:
            builder.store(entry[i, j], at(work, place(i, j, lane)), align=8)
            continue
        rest = in_every_lane(builder, builder.load(at(others, _INTEGER(i * size + j), _FLOAT)))
        rest = builder.fadd(builder.load(at(work, place(i, j, lane)), align=8), rest)
        entry[i, j] = builder.fadd(entry[i, j], rest)
    if pooled:
        _sweep(builder, entry, range(pivots, size - 1), size)
        builder.store(entry[size - 1, size - 1], at(ssrs, lane), align=8)
        lower = _smaller(builder, least, entry[size - 1, size - 1], builder.sub(count, lane))
    least.add_incoming(lower if pooled else least, body)
    lane.add_incoming(builder.add(lane, _INTEGER(WIDTH), flags=["nsw"]), body)
    builder.branch(test)

    builder.position_at_end(done)
    smallest = builder.extract_element(least, _INTEGER(0))
    for number in range(1, WIDTH):
        other = builder.extract_element(least, _INTEGER(number))
        smallest = builder.select(builder.fcmp_ordered("<", other, smallest), other, smallest)
    builder.ret(smallest)


def _sweep(builder: Any, entry: dict[tuple[int, int], Any], pivots: range, size: int) -> None:
    """Partial each of the variables `pivots` out of the later ones."""
    for k in pivots:
        usable = builder.fcmp_ordered(">", entry[k, k], VECTOR(REDUNDANT))
        inverse = builder.select(usable, builder.fdiv(VECTOR(1.0), entry[k, k]), VECTOR(0.0))
        for i, j in pairs(range(k + 1, size), 2):
            part = builder.fmul(builder.fmul(entry[k, i], inverse), entry[k, j], flags=_FUSE)
            entry[i, j] = builder.fsub(entry[i, j], part, flags=_FUSE)


def _smaller(builder: Any, least: Any, values: Any, count: Any) -> Any:
    """Return the smaller of `least` and `values` in the first `count` lanes, and else `least`."""
    limit = in_every_lane(builder, builder.sitofp(count, _FLOAT))
    live = builder.fcmp_ordered("<", VECTOR([float(lane) for lane in range(WIDTH)]), limit)
    smaller = builder.and_(live, builder.fcmp_ordered("<", values, least))
    return builder.select(smaller, values, least)
