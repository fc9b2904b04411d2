"""Name the commit that makes a stored simulation."""

import subprocess
from pathlib import Path


def current_commit() -> str:
    """Call this before a long run, since the checkout may move on while it runs."""
    command = ["git", "rev-parse", "--short", "HEAD"]
    return subprocess.check_output(command, cwd=Path(__file__).parent, text=True).strip()
