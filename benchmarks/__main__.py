"""usage: python -m benchmarks [PART ...]

With no name, all the parts run, which takes an hour. `paper` takes 25 minutes of that.
"""

import os
import sys
from functools import partial

from threadpoolctl import threadpool_limits

from benchmarks import alone, cluster, costs, peers, release, roofline

PARTS = {
    "first": release.first_answers,
    "large": release.large_calls,
    "peers": peers.main,
    "alone": alone.main,
    "cluster": cluster.main,
    "costs": costs.main,
    "roofline": roofline.main,
    "quick": partial(release.build, "quick"),
    "paper": partial(release.build, "paper"),
}

if __name__ == "__main__":
    os.environ["TSBREAKS_COMPILE"] = "1"  # The parts that run in this process time compiled code.
    with threadpool_limits(1):  # one core for us and for each peer
        for name in sys.argv[1:] or PARTS:
            PARTS[name]()
