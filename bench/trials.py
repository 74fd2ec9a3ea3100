"""Run programs on a market, check their answers against each other, and print a row for each.

A search that is cut short need not agree with another. But its matching must be stable, no value
may beat anyone's bound, and all proved values must be equal. Every objective here is maximised.
"""

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import fingerprints
from harness import CSM, WORK, print_row
from measure import TIME_LIMIT, Result, measure

ANSWER = WORK / "answer.json"
# A program that follows no clock is run again while its runs so far took less than this, in seconds.
REPEAT_WITHIN = 4.0
# csm's exit codes for an answer, for no stable matching, and for a limit. A peer's crash leaves no status.
EXIT_CODES = (0, 1, 3)
# What compare can require to be the same in all answers.
FINGERPRINTS = {"pairs": fingerprints.of_pairs, "output": fingerprints.of_output}


@dataclass(frozen=True)
class Trial:
    """A program that prints its answer as csm does."""

    name: str
    command: list[str]
    stop_after: float = TIME_LIMIT
    repeat: bool = False  # only for a program whose answer does not depend on the clock
    stability: str = "weak"
    expect: str | None = None  # the status without which the row would not show what it is meant to


@dataclass(frozen=True)
class Answer:
    """What a program claims. It has a value only if it has a matching."""

    status: str
    value: int | None = None
    bound: int | None = None


def read_answer(path: Path) -> Answer | None:
    """Read the fields a line at a time, so that this process never holds a matching."""
    fields: dict[str, Any] = {}
    pairs = 0
    with path.open() as lines:
        while line := lines.readline(1000):
            if line.startswith(('  "status":', '  "objective":', '  "value":', '  "bound":')):
                fields |= json.loads("{" + line.rstrip(",\n") + "}")
            pairs += '"applicant":' in line
    if "status" not in fields:
        return None
    if fields.get("objective") in ("any", "applicant-optimal") and fields["status"] == "optimal":
        # These have no value of their own, so the size stands in. A super-stable matching is stable
        # however the ties are broken, and so must have the size that deferred acceptance finds.
        return Answer("optimal", pairs)
    return Answer(fields["status"], fields["value"], fields.get("bound"))


def is_stable(market: str, matching: str, stability: str) -> bool:
    command = [CSM, "verify", market, matching, "--ties", "keep", "--stability", stability]
    code = subprocess.run(command, stdout=subprocess.DEVNULL).returncode
    if code not in (0, 1):
        raise subprocess.CalledProcessError(code, command)
    return code == 0


def conflict(answers: dict[str, Answer]) -> str | None:
    """Say why some two of the answers cannot both be right, if that is so. One may also beat its own bound."""
    for name, answer in answers.items():
        if answer.value is None:
            continue
        for other_name, other in answers.items():
            if answer.status == other.status == "optimal" and answer.value != other.value:
                return f"{name} proves {answer.value}, but {other_name} proves {other.value}"
            if other.bound is not None and answer.value > other.bound:
                return f"the value {answer.value} of {name} beats the bound {other.bound} of {other_name}"
    return None


def print_heading() -> None:
    print_row("Work", "Program", "Value", "Bound", "Status", "Seconds", "MB")
    print_row("---", "---", "--:", "--:", "---", "--:", "--:")


def print_answer_row(work: str, name: str, answer: Answer, result: Result) -> None:
    value = "none" if answer.value is None else str(answer.value)
    bound = "" if answer.bound is None else str(answer.bound)
    print_row(work, name, value, bound, answer.status, f"{result.seconds:.3g}", f"{result.megabytes:.0f}")


def compare(work: str, market: str, trials: list[Trial], same: str | None = None) -> None:
    """Print a row for each trial, and exit if an answer fails a check. The checks are not timed.

    With same, all programs that finish must also give the same "pairs", or the same "output" byte for byte.
    """
    answers: dict[str, Answer] = {}
    seen: set[int] = set()
    for trial in trials:
        result = measure(trial.command, ANSWER, trial.stop_after, EXIT_CODES, REPEAT_WITHIN if trial.repeat else 0)
        answer = Answer("stopped") if result.stopped else read_answer(ANSWER)
        if answer is None:
            sys.exit(f"{work}: {trial.name} printed no answer")
        print_answer_row("" if answers else work, trial.name, answer, result)
        answers[trial.name] = answer
        if answer.value is not None and not is_stable(market, str(ANSWER), trial.stability):
            sys.exit(f"{work}: the matching of {trial.name} is not stable")
        if answer.status == "none" and trial.stability == "weak":
            sys.exit(f"{work}: {trial.name} denies that a weakly stable matching exists")
        if trial.expect not in (None, answer.status):
            sys.exit(f"{work}: the status of {trial.name} is {answer.status}, and not {trial.expect}")
        if reason := conflict(answers):
            sys.exit(f"{work}: {reason}")
        if same and not result.stopped:
            seen.add(FINGERPRINTS[same](ANSWER))
            if len(seen) > 1:
                sys.exit(f"{work}: {trial.name} does not give the same {same} as the rows above it")
