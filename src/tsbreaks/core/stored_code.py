"""Where machine code is kept between processes. Looking there does not import numba."""

import os
import sys
from collections import defaultdict
from pathlib import Path

import platformdirs

from tsbreaks.storage import Store

LIMIT = 500 * 10**6
# The second choice in each pattern is numba's own layout, which version 0.1.0 used.
_FOLDERS = r"[0-9a-f]{20}|\w+_[0-9a-f]{40}"
_FILES = (
    r"\w+-[0-9a-f]{32}\.(nbc|[0-9a-f]{32}\.partial)"
    r"|[\w.]+-\d+\.py\d+[a-z]*\.(nbi|\d+\.nbc)(\.tmp\.[0-9a-f]{16})?"
)
# This ends the name of code that only other kernels can call.
INNER = "_inner"


def folder() -> Path:
    configured = getattr(getattr(sys.modules.get("numba"), "config", None), "CACHE_DIR", None)
    chosen = os.environ.get("NUMBA_CACHE_DIR") or configured
    return Path(chosen or platformdirs.user_cache_dir("tsbreaks")) / "compiled"


def files() -> Store:
    return Store(folder(), _FOLDERS, _FILES, LIMIT)


def listing() -> dict[str, set[str]]:
    """Return, by a kernel's name, the hashes of the sources for which an earlier run left code."""
    sources = defaultdict(set)
    for parent, _, names in os.walk(folder()):
        for name in (own.partition("-")[0] for own in names if own.endswith(".nbc")):
            if not name.endswith(INNER):
                sources[name].add(Path(parent).name)
    return dict(sources)
