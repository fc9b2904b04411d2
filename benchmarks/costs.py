"""What the tables' experiments cost, from the time of one chunk of each."""

import time
from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from tsbreaks.montecarlo import Experiment
from tsbreaks.montecarlo.normals import Generator
from tsbreaks.replication import judge
from tsbreaks.replication.papers import PAPERS
from tsbreaks.replication.run import Run


@dataclass(frozen=True)
class TimedRun(Run):
    """Runs one chunk of each experiment, and keeps its time."""

    chunks: dict[str, tuple[Experiment, int, float, np.ndarray]] = field(default_factory=dict)

    def draws(self, experiment: Experiment, stated: int) -> np.ndarray:
        if experiment.identity not in self.chunks:
            rng = Generator(np.random.PCG64(0))
            experiment.sampler(rng, 8, **experiment.parameters)  # compiles
            began = time.perf_counter()
            draws = experiment.sampler(rng, experiment.chunk_size, **experiment.parameters)
            self.chunks[experiment.identity] = (
                experiment,
                stated,
                time.perf_counter() - began,
                draws,
            )
        return self.chunks[experiment.identity][3]


def main() -> None:
    print(
        "\n| paper | sampler | experiments | chunk (ms) | `paper` (core s) | `precise` (core s) |"
    )
    print("|---|---|--:|--:|--:|--:|")
    for paper in PAPERS.values():
        run = TimedRun(design=paper.design)
        for table in paper.tables:
            judge.recompute(replace(paper, findings=()), table, run)
        costs = defaultdict(list)
        for experiment, stated, seconds, _ in run.chunks.values():
            chunks = [
                Run(name).size(stated) / experiment.chunk_size for name in ("paper", "precise")
            ]
            costs[experiment.sampler.__name__].append(seconds * np.array([1, *chunks]))
        for name, rows in costs.items():
            once, full, precise = np.sum(rows, axis=0)
            figures = f"{len(rows)} | {1e3 * once / len(rows):.0f} | {full:.0f} | {precise:,.0f}"
            print(f"| {paper.name} | `{name}` | {figures} |", flush=True)
