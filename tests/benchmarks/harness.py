"""Times Tarn and its peers in the same run, and prints Markdown tables."""

import json
import statistics
import subprocess
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from volumes import Volumes


@dataclass
class Times:
    seconds: list[float]

    @property
    def median(self) -> float:
        return statistics.median(self.seconds)

    def __str__(self) -> str:
        return f"{self.median:.3g} s ({min(self.seconds):.3g} to {max(self.seconds):.3g})"


@dataclass
class Bench:
    programs: Path
    volumes: Volumes
    scratch: Path
    repeats: int

    def tarn(self, *arguments: object, timeout: float | None = None) -> dict[str, Any]:
        command = [str(self.programs / "tarn-cli"), *map(str, arguments), "--json", "--quiet"]
        return dict(json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE, timeout=timeout).stdout))

    def peak_bytes(self, *arguments: object) -> int:
        """The largest resident size of the whole process."""
        return int(self.tarn(*arguments)["peak_resident_bytes"])

    def tarn_seconds(self, *arguments: object) -> Callable[[], float]:
        return lambda: float(self.tarn(*arguments)["seconds"]["compute"])

    def race(self, runners: Mapping[str, Callable[[], float]], rounds: int | None = None) -> dict[str, Times]:
        """Takes turns, so that a slow spell of the machine falls on all alike."""
        times = {name: Times([]) for name in runners}
        for _ in range(rounds or self.repeats):
            for name, runner in runners.items():
                times[name].seconds.append(runner())
        return times


def seconds_of(function: Callable[..., object], *arguments: object, **options: object) -> Callable[[], float]:
    def run() -> float:
        start = time.perf_counter()
        function(*arguments, **options)
        return time.perf_counter() - start

    return run


def print_table(title: str, header: list[str], rows: Iterable[list[object]]) -> None:
    print(f"\n## {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
