"""Find a largest weakly stable matching with matchingproblems, and print it.

    python ties_matchingproblems.py FILE MARKET.json

FILE is in that package's format, with two sides or three. MARKET.json is the same market for csm, with its
agents in the same order, and only lends them their names.

The package reports no matching if its own time limit passes, so it is given none, and the caller stops it.
"""

import json
import re
import sys
from pathlib import Path

from matchingproblems.solver.solver import Solver

from tied import print_answer


def places(path: Path) -> list[int]:
    """The number of each applicant's institute or project, or 0 for none."""
    with path.open() as lines:
        sides = len(lines.readline().split())  # the header has a count for each side
    solver = Solver(["-f", str(path), "-na", str(sides), "-twopl", "-stab", "-maxsize", "1"])
    solver.solve()
    results = solver.get_results()
    found = re.search(r"^matching: (.*)$", results, re.MULTILINE)
    if found is None:
        sys.exit(f"matchingproblems gave no matching:\n{results}")
    return [int(number) for number in found[1].split()]


def main() -> None:
    path, names = sys.argv[1:]
    numbers = places(Path(path))
    market = json.loads(Path(names).read_text())
    institutes = [i["name"] for i in market["institutes"]]
    pairs = [(a["name"], institutes[k - 1]) for a, k in zip(market["applicants"], numbers, strict=True) if k]
    print_answer("optimal", len(pairs), len(pairs), pairs)


if __name__ == "__main__":
    main()
