"""Compiles each of the product's sources by itself, to no code, since a unity batch can hide a missing include.

usage: compile_each.py COMPILE_COMMANDS [PATTERN]
"""

import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def compiles(entry: dict[str, str]) -> bool:
    # The release build has reported the warnings.
    command = [*shlex.split(entry["command"]), "-fsyntax-only", "-w"]
    return subprocess.run(command, cwd=entry["directory"], check=False).returncode == 0


def main(database: str, pattern: str = "(app|core|gpu|python|ui)/") -> int:
    wanted = re.compile(rf"{re.escape(str(ROOT))}/(?:{pattern}).*(?<=\.cpp)")
    entries = json.loads(Path(database).read_text(encoding="utf-8"))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(compiles, (e for e in entries if wanted.fullmatch(os.path.realpath(e["file"])))))
    print(f"{sum(results)} of {len(results)} sources compile by themselves.")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
