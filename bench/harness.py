"""What the suites share: where things are, how to write a market and a command, and how to print a row."""

import os
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
WORK = HERE / ".work"
CSM = str(HERE.parent / "bin" / "csm")
REFERENCE_DATA = Path(os.environ.get("CSM_REFERENCE_DATA") or HERE.parent.parent / "shared")


def reference(name: str) -> str | None:
    """Find a file of the outside data. If it is missing, say that its rows are left out."""
    path = REFERENCE_DATA / name
    if path.is_file():
        return str(path)
    print(f"Leaving out the rows of {name}, which is not in {REFERENCE_DATA} (CSM_REFERENCE_DATA).", file=sys.stderr)
    return None


def make(name: str, command: list[str]) -> str:
    path = WORK / name
    with path.open("wb") as out:
        subprocess.run(command, stdout=out, stderr=subprocess.DEVNULL, check=True)
    return str(path)


def generate(family: str, applicants: int, institutes: int, *flags: str) -> str:
    sizes = ["--applicants", str(applicants), "--institutes", str(institutes)]
    return make(f"{family}-{applicants}.json", [CSM, "generate", family, *sizes, *flags])


def script(name: str, *args: str) -> list[str]:
    return [sys.executable, str(HERE / name), *args]


def solve(market: str, *flags: str) -> list[str]:
    return [CSM, "solve", market, "--format", "json", *flags]


def print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)
