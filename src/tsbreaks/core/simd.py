"""Several replications as one number, so that a kernel written for one series runs on them all.

A running sum along time cannot use the processor's vector instructions, but the same sum for
several series can. Each series then occupies one *lane* of a vector. An array *in lanes* has a
first axis of groups, and a last axis for the replications in a group. A kernel receives the array
through `packed`, calls `elements` on it, and then indexes it without that last axis.

In compiled code each entry is a *pack* of `WIDTH` floats. In uncompiled code it is a NumPy vector
over all replications. With a last axis of length one, it is an ordinary float in both.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir

from tsbreaks.core.compile import in_numpy, interpreting, kernel, takes

WIDTH = 8
VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
ROUTINE = ir.FunctionType(ir.DoubleType(), [ir.IntType(64)] * 8)
_RECORD = np.dtype([("lanes", np.float64, WIDTH)])
_CACHE_LINE = 64
# A replication that needs more floats than this runs alone, to save memory.
_MOST_IN_LANES = 2_000_000


def lane_width(count: int, floats_each: int = 0) -> int:
    """Return how many of `count` replications go in a group, if each needs so many floats."""
    if floats_each > _MOST_IN_LANES:
        return 1
    if interpreting():
        return count
    from tsbreaks.core import machine_code

    return WIDTH if machine_code.passes(machine_code.packs_trial) else 1


def to_lanes(batch: np.ndarray, width: int) -> np.ndarray:
    """Turn [replication, variable, time] into [group, time, variable, lane]."""
    count, variables, nobs = batch.shape
    lanes = in_lanes(-(-count // width), (nobs, variables), width)
    _transpose(np.ascontiguousarray(batch), lanes)
    return lanes


def in_lanes(groups: int, shape: tuple[int, ...], width: int) -> np.ndarray:
    """Return an empty array in lanes. It is aligned, since a pack on two cache lines is slow."""
    count = groups * width * math.prod(shape)
    room = np.empty(count + WIDTH)
    start = -room.__array_interface__["data"][0] % _CACHE_LINE // room.itemsize
    return room[start : start + count].reshape(groups, *shape, width)


def from_lanes(lanes: np.ndarray, count: int) -> np.ndarray:
    """Return the first `count` replications, one a row."""
    return np.moveaxis(lanes, -1, 1).reshape(-1, *lanes.shape[1:-1])[:count]


def packed(lanes: np.ndarray) -> Any:
    """Return a view of an array in lanes, to hand to a kernel."""
    if lanes.shape[-1] == 1:
        return lanes[..., 0]
    return _ArrayOfVectors(lanes) if interpreting() else lanes.view(_RECORD)[..., 0]


def dates_last(lanes: np.ndarray) -> np.ndarray:
    """Return a view of [group, date, ..., lane] whose entries are arrays at [group, date, lane].

    A kernel that is written for one date, and is not compiled, then works on all dates at once.
    """
    return np.moveaxis(lanes, (0, 1), (-3, -2))


def packed_dates(lanes: np.ndarray) -> Any:
    """Do what `packed` does, for a kernel that treats each group and date alone.

    Uncompiled, that kernel sees one group and one date. It must ignore any further axes.
    """
    return dates_last(lanes)[None, None] if interpreting() else packed(lanes)


def working_arrays(width: int, *shapes: tuple[int, ...]) -> list[Any]:
    """Return an empty, packed array of each shape, for one group."""
    return [packed(in_lanes(1, shape, width)[0]) for shape in shapes]


def elements(array: np.ndarray) -> np.ndarray:
    """In a `bare` kernel: return a `packed` array as one whose entries support arithmetic."""
    return array


def if_positive(value: Any, then: Any, otherwise: Any) -> Any:
    """In a kernel: choose `then` in the lanes where `value` is positive, and else `otherwise`."""
    chosen = np.where(value > 0.0, then, otherwise)
    return chosen.view(_Vector) if isinstance(value, _Vector) else chosen[()]


def call(address: int, arguments: tuple[int, ...]) -> float:
    """In a compiled kernel: call the machine code at `address`, which has the type `ROUTINE`."""
    raise NotImplementedError("Only a compiled kernel can call machine code.")


def in_every_lane(builder: ir.IRBuilder, scalar: Any, vector: Any = VECTOR) -> Any:
    """Emit the instructions that copy `scalar` into each lane of a pack."""
    index = ir.IntType(32)
    first = builder.insert_element(vector(None), scalar, index(0))
    return builder.shuffle_vector(first, first, ir.VectorType(index, WIDTH)(None))


class _Vector(np.ndarray):
    """One number for each lane. As with a float, `a += b` leaves other names for `a` unchanged."""

    __iadd__: Any = np.ndarray.__add__
    __isub__: Any = np.ndarray.__sub__
    __imul__: Any = np.ndarray.__mul__


class _ArrayOfVectors:
    """An array in lanes as an uncompiled kernel sees it: without its last axis."""

    def __init__(self, lanes: np.ndarray) -> None:
        self.lanes = lanes.view(_Vector)
        self.shape = lanes.shape[:-1]
        self.size = math.prod(self.shape)

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, index: Any) -> Any:
        part = self.lanes[index]
        return part.copy() if part.ndim == 1 else _ArrayOfVectors(part)

    def __setitem__(self, index: Any, value: Any) -> None:
        self.lanes[index] = value


def _transpose_in_numpy(batch: np.ndarray, lanes: np.ndarray) -> None:
    rows = np.arange(lanes.shape[0] * lanes.shape[3]).clip(max=len(batch) - 1)
    lanes[:] = batch[rows.reshape(len(lanes), -1)].transpose(0, 3, 2, 1)


@takes(lambda batch, lanes: 10 + lanes.size / 200)
@in_numpy(_transpose_in_numpy)
@kernel
def _transpose(batch: np.ndarray, lanes: np.ndarray) -> None:
    groups, nobs, variables, width = lanes.shape
    for group in range(groups):
        for lane in range(width):
            row = min(group * width + lane, batch.shape[0] - 1)  # Spare lanes repeat the last row.
            for i in range(variables):
                for t in range(nobs):
                    lanes[group, t, i, lane] = batch[row, i, t]
