"""The innermost loops of the break search, written out as vector instructions.

With the number of variables known only at run time, a compiler keeps each cross-product in memory.
Here the Python loops run while compiling, once for each shape, and leave straight code that works
on eight dates in registers. Kernels call it by address, so they need no recompiling for a shape.
"""

import ctypes
from collections.abc import Callable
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

# A function that emits the cross-product of two variables.
Entry = Callable[[int, int], Any]
_FUSE = ["contract"]
_INTEGER, _FLOAT = ir.IntType(64), ir.DoubleType()
# A routine's code is freed with its owner, so every owner is kept here.
_owners: list[Any] = []


def address(size: int, pivots: int, *, pooled: bool = False, single: bool = False) -> int | None:
    """Return the address of the routine for `size` variables, or None if kernels must use loops.

    The routine does the work of `segments.fit_segments`, or with `pooled` of `pooled_ssrs`.
    With `single`, its arrays are in single precision. Such a routine cannot be `pooled`.
    """
    if size > _MOST_VARIABLES or interpreting():
        return None
    from tsbreaks.core import machine_code

    if not machine_code.passes(_unrolling_trial):
        return None
    return _routine(size, pivots, pooled=pooled, single=single)


@cache
def _routine(size: int, pivots: int, *, pooled: bool, single: bool = False) -> int:
    from tsbreaks.core import private_numba

    name = f"segments_{size}_{pivots}_{pooled}_{single}"
    vector = ir.VectorType(ir.FloatType(), WIDTH) if single else VECTOR

    def emit(module: ir.Module) -> None:
        _emit(ir.Function(module, ROUTINE, name), vector, size, pivots, pooled=pooled)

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


def _emit(function: ir.Function, vector: Any, size: int, pivots: int, *, pooled: bool) -> None:
    """The first four arguments of the routine are the addresses of arrays."""
    sums, work, others, ssrs, row_length, anchor, first, count = function.args
    start, test, body, done = (function.append_basic_block() for _ in range(4))
    builder = ir.IRBuilder(start)

    def at(array: Any, index: Any, kind: Any = vector) -> Any:
        entry = builder.gep(builder.inttoptr(array, vector.element.as_pointer()), [index])
        return builder.bitcast(entry, kind.as_pointer())

    def repeated(array: Any, index: Any) -> Any:
        return in_every_lane(builder, builder.load(at(array, index, vector.element)), vector)

    def place(i: int, j: int, lane: Any) -> Any:
        return builder.add(builder.mul(row_length, _INTEGER(i * size + j)), lane)

    # Before its anchor, a segment's differences of sums are the negatives of its cross-products.
    # A pooled segment always follows its anchor.
    follows = ir.IntType(1)(1) if pooled else builder.icmp_signed(">", first, anchor)
    sign = builder.select(follows, vector(1.0), vector(-1.0))
    builder.branch(test)

    builder.position_at_end(test)  # for lane in range(0, count, WIDTH)
    lane, least = builder.phi(_INTEGER), builder.phi(vector)
    lane.add_incoming(_INTEGER(0), start)
    least.add_incoming(vector(float("inf")), start)
    builder.cbranch(builder.icmp_signed("<", lane, count), body, done)

    builder.position_at_end(body)

    def segment(i: int, j: int) -> Any:
        end = builder.load(at(sums, place(i, j, builder.add(first, lane))), align=4)
        return builder.fsub(end, repeated(sums, place(i, j, anchor)))

    net = _sweep(builder, segment, range(pivots), size, sign)

    def partition(i: int, j: int) -> Any:
        rest = repeated(others, _INTEGER(i * size + j))
        rest = builder.fadd(builder.load(at(work, place(i, j, lane)), align=4), rest)
        return builder.fadd(net(i, j), rest)

    if pooled:
        ssr = _sweep(builder, partition, range(pivots, size - 1), size, sign)(size - 1, size - 1)
        builder.store(ssr, at(ssrs, lane), align=4)
        lower = _smaller(builder, least, ssr, builder.sub(count, lane))
    else:
        for i, j in pairs(range(pivots, size), 2):
            builder.store(builder.fmul(sign, net(i, j)), at(work, place(i, j, lane)), align=4)
    least.add_incoming(lower if pooled else least, body)
    lane.add_incoming(builder.add(lane, _INTEGER(WIDTH), flags=["nsw"]), body)
    builder.branch(test)

    builder.position_at_end(done)
    smallest = builder.extract_element(least, _INTEGER(0))
    for number in range(1, WIDTH):
        other = builder.extract_element(least, _INTEGER(number))
        smallest = builder.select(builder.fcmp_ordered("<", other, smallest), other, smallest)
    builder.ret(builder.fpext(smallest, _FLOAT))


def _sweep(builder: Any, entry: Entry, pivots: range, size: int, sign: Any) -> Entry:
    """Partial the variables `pivots` out of the later ones, and return what emits the remainder.

    The entries and the remainder are cross-products times `sign`. Each entry is loaded only when
    it can be finished, so that few values need a register at once.
    """
    vector, rows = sign.type, dict[int, tuple[dict[int, Any], Any]]()

    @cache
    def slope(k: int, i: int) -> Any:
        row, inverse = rows[k]
        return builder.fmul(row[i], inverse)

    def net(i: int, j: int) -> Any:
        value = entry(i, j)
        for k, (row, _) in rows.items():
            value = builder.fsub(value, builder.fmul(slope(k, i), row[j], flags=_FUSE), flags=_FUSE)
        return value

    for k in pivots:
        pivot = net(k, k)
        usable = builder.fcmp_ordered(">", builder.fmul(sign, pivot), vector(REDUNDANT))
        inverse = builder.select(usable, builder.fdiv(vector(1.0), pivot), vector(0.0))
        rows[k] = {j: net(k, j) for j in range(k + 1, size)}, inverse
    return net


def _smaller(builder: Any, least: Any, values: Any, count: Any) -> Any:
    """Return the smaller of `least` and `values` in the first `count` lanes, and else `least`."""
    limit = in_every_lane(builder, builder.sitofp(count, _FLOAT))
    live = builder.fcmp_ordered("<", VECTOR([float(lane) for lane in range(WIDTH)]), limit)
    smaller = builder.and_(live, builder.fcmp_ordered("<", values, least))
    return builder.select(smaller, values, least)
