"""Find the student-optimal matching with a peer, and print it as csm does.

    python projects_peers.py matching MARKET.json
    python projects_peers.py algmatch FILE

The market is one of `csm generate projects --tie-rate 0`, and FILE is that market in algmatch's format.
Each peer imports its library itself, so that no other pays for it.
"""

import json
import sys
import warnings
from pathlib import Path

from tied import Pair, print_answer


def with_matching(path: str) -> list[Pair]:
    from matching.games import StudentAllocation

    sys.setrecursionlimit(1_000_000)  # it copies its players recursively
    warnings.simplefilter("ignore")  # it warns of each project that nobody lists, and of each odd capacity
    market = json.loads(Path(path).read_text())
    groups = market["groups"]
    game = StudentAllocation.create_from_dictionaries(
        student_prefs={a["name"]: a["prefs"] for a in market["applicants"]},
        supervisor_prefs={g["name"]: g["prefs"] for g in groups},
        project_supervisors={name: g["name"] for g in groups for name in g["institutes"]},
        project_capacities={i["name"]: i["capacity"] for i in market["institutes"]},
        supervisor_capacities={g["name"]: g["capacity"] for g in groups},
    )
    return [(student.name, project.name) for project, held in game.solve(optimal="student").items() for student in held]


def with_algmatch(path: str) -> list[Pair]:
    """The package calls the numbered agents s1 and p1 and so on, which are also their names in the market."""
    import algmatch

    found = algmatch.SPAS(filename=path, optimised_side="students").get_stable_matching()
    if found is None:
        sys.exit("algmatch gave no matching")
    return [(student, project) for student, project in found["student_sided"].items() if project]


def main() -> None:
    name, path = sys.argv[1:]
    pairs = {"matching": with_matching, "algmatch": with_algmatch}[name](path)
    print_answer("optimal", len(pairs), None, pairs)


if __name__ == "__main__":
    main()
