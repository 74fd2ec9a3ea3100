"""Time whole processes, and digest their answers.

A child's peak memory starts from its parent's, so this process never holds a market or an answer.
"""

import contextlib
import os
import re
import signal
import statistics
import subprocess
import sys
import threading
import time
import zlib
from dataclasses import dataclass
from pathlib import Path

TIME_LIMIT = 120.0
RUNS = 7
# A command is run again only while its runs so far took less than this, in seconds.
REPEAT_WITHIN = 30.0


@dataclass(frozen=True)
class Result:
    """The median time and the largest memory of a command's runs."""

    seconds: float
    megabytes: float
    stopped: bool
    value: str | None = None
    pairs: int | None = None  # a digest that ignores their order


def stop(child: subprocess.Popen[bytes]) -> None:
    """Kill a child together with any solver that it has started."""
    with contextlib.suppress(ProcessLookupError):
        os.killpg(child.pid, signal.SIGKILL)


def run_once(command: list[str], output: Path, limit: float = TIME_LIMIT, codes: tuple[int, ...] = (0,)) -> Result:
    """Run a command for at most limit seconds. If it ends by itself, its exit code must be one of codes."""
    with output.open("wb") as out:
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=out, start_new_session=True)
        timer = threading.Timer(limit, stop, [child])
        timer.start()
        try:
            _, status, usage = os.wait4(child.pid, 0)
        except KeyboardInterrupt:
            stop(child)  # in a session of its own, it does not see the terminal's Ctrl-C
            raise
        finally:
            timer.cancel()
        seconds = time.perf_counter() - start
    child.returncode = os.waitstatus_to_exitcode(status)
    stopped = child.returncode == -signal.SIGKILL and seconds >= limit
    if child.returncode not in codes and not stopped:
        raise subprocess.CalledProcessError(child.returncode, command)
    unit = 1 if sys.platform == "darwin" else 1024
    return Result(seconds, usage.ru_maxrss * unit / 1e6, stopped)


def digest(output: Path) -> tuple[str | None, int | None]:
    """Read the value and the pairs from csm's JSON or from a peer's lines."""
    value, pairs = None, None
    pair = re.compile(r'(?: {4}\{"applicant": ")?(a\d+)(?:", "institute": "|,)(i\d+)')
    with output.open() as lines:
        while line := lines.readline(1000):
            if found := re.match(r' *"value": ([^,]+),', line):
                value = found[1]
            elif found := pair.match(line):
                pairs = (pairs or 0) + zlib.crc32(f"{found[1]},{found[2]}".encode())
    return value, pairs


def measure(
    command: list[str],
    output: Path,
    limit: float = TIME_LIMIT,
    codes: tuple[int, ...] = (0,),
    repeat_within: float = REPEAT_WITHIN,
) -> Result:
    runs = [run_once(command, output, limit, codes)]
    while len(runs) < RUNS and sum(run.seconds for run in runs) < repeat_within:
        runs.append(run_once(command, output, limit, codes))
    seconds, megabytes = statistics.median(run.seconds for run in runs), max(run.megabytes for run in runs)
    if runs[-1].stopped:
        return Result(seconds, megabytes, True)
    return Result(seconds, megabytes, False, *digest(output))
