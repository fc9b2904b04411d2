"""Decide whether a call is short enough to run uncompiled.

Compiling a kernel takes a second or two. So a kernel runs as plain Python until the estimated time
of its calls passes `ALLOWANCE`, unless an earlier run has left its machine code on disk. The two
ways round differently. The choice therefore rests on estimates, and never on a clock or on the
order in which threads finish.
"""

import inspect
import os
import threading
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from tsbreaks.core import stored_code
from tsbreaks.fingerprint import source_fingerprint

ALLOWANCE = 1_000_000  # microseconds
# After this much uncompiled work in simulations, a kernel is compiled for all later ones. Until
# then, a simulation that is repeated makes the same choices, and so gives the same digits.
IN_ALL_JOBS = 5_000_000
ALWAYS_COMPILE = "TSBREAKS_COMPILE"


@dataclass(frozen=True)
class Account:
    """The microseconds that each kernel has been asked for, in one part of a job.

    Attributes
    ----------
    parts
        The number of like parts in the job. They share the allowance equally.
    exhausted
        The kernels on which earlier jobs have spent `IN_ALL_JOBS`.
    stored
        As `stored_code.listing` returned it when this process first called a kernel.
    always
        Whether every kernel is compiled.
    """

    parts: int
    exhausted: frozenset[str]
    stored: Mapping[str, set[str]]
    always: bool
    spent: Counter[str] = field(default_factory=Counter)


_account: ContextVar[Account | None] = ContextVar("tsbreaks_account", default=None)
_lock = threading.Lock()
_outside_jobs: Counter[str] = Counter()
_in_jobs: Counter[str] = Counter()


def is_short(function: Callable[..., Any], microseconds: Callable[[], float]) -> bool:
    """Charge a call to a kernel's allowance, and return whether it is to run uncompiled."""
    account = _account.get() or _first_account()
    name = f"{function.__module__}.{function.__name__}"
    if account.always or name in account.exhausted:
        return False
    if account.spent[name] * account.parts > ALLOWANCE:
        return False
    sources = account.stored.get(function.__name__)
    if sources and source_fingerprint(Path(inspect.getfile(function))) in sources:
        account.spent[name] = ALLOWANCE + 1
        return False
    account.spent[name] += round(microseconds())
    return account.spent[name] * account.parts <= ALLOWANCE


def for_job(parts: int) -> Account:
    """Return the account with which each of a job's `parts` starts, on whichever worker it runs."""
    outer = _account.get()
    if outer is not None and outer.spent is not _outside_jobs:
        return replace(outer, parts=outer.parts * parts, spent=Counter())
    with _lock:
        exhausted = frozenset(name for name, spent in _in_jobs.items() if spent > IN_ALL_JOBS)
    return replace(_first_account(), parts=parts, exhausted=exhausted, spent=Counter())


@contextmanager
def charged_to(account: Account) -> Iterator[None]:
    """Run one part of a job, and add its calls to those that later jobs take into account."""
    own = replace(account, spent=Counter())
    with _using(own):
        yield
    with _lock:
        share = ALLOWANCE // own.parts  # Calls beyond this share ran compiled.
        _in_jobs.update({name: min(spent, share) for name, spent in own.spent.items()})


@contextmanager
def single_use() -> Iterator[None]:
    """Run short calls uncompiled even if their code is on disk, since loading numba takes longer.

    This suits a command that tests one series and exits.
    """
    with _using(replace(_first_account(), stored={})):
        yield


@contextmanager
def _using(account: Account) -> Iterator[None]:
    token = _account.set(account)
    try:
        yield
    finally:
        _account.reset(token)


@cache
def _first_account() -> Account:
    """Return the account of the calls that belong to no job."""
    always = os.environ.get(ALWAYS_COMPILE, "") not in ("", "0")
    return Account(1, frozenset(), {} if always else stored_code.listing(), always, _outside_jobs)
