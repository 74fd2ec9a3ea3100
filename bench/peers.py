"""Run one peer on a file, and print its answer.

    python peers.py matching|algmatch|bare|mip FILE

An answer is one "applicant,institute" a line; that of mip is the best weight.
Each peer imports its library itself, so that no other pays for it.
"""

import heapq
import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

Pairs = Iterable[tuple[str, str]]
Lists = dict[str, list[str]]


def read(path: str) -> tuple[Lists, Lists, dict[str, int], dict[str, Any]]:
    market = json.loads(Path(path).read_text())
    return (
        {a["name"]: a["prefs"] for a in market["applicants"]},
        {i["name"]: i["prefs"] for i in market["institutes"]},
        {i["name"]: i["capacity"] for i in market["institutes"]},
        market,
    )


def with_matching(path: str) -> Pairs:
    from matching.games import HospitalResident

    sys.setrecursionlimit(1_000_000)  # it copies its players recursively
    applicants, institutes, seats, _ = read(path)
    game = HospitalResident.create_from_dictionaries(applicants, institutes, seats)
    return [(a.name, i.name) for i, held in game.solve().items() for a in held]


def with_algmatch(path: str) -> Pairs:
    import algmatch

    places = algmatch.HR(filename=path).get_stable_matching()["resident_sided"]
    return [("a" + a[1:], "i" + i[1:]) for a, i in places.items() if i]


def bare(path: str) -> Pairs:
    """Deferred acceptance as one would write it in a few minutes, without checks."""
    applicants, institutes, seats, _ = read(path)
    ranks = {i: {a: k for k, a in enumerate(prefs)} for i, prefs in institutes.items()}
    held: dict[str, list[tuple[int, str]]] = {i: [] for i in institutes}
    untried = {a: iter(prefs) for a, prefs in applicants.items()}
    free = list(applicants)
    while free:
        a = free.pop()
        if (i := next(untried[a], None)) is not None:
            heapq.heappush(held[i], (-ranks[i][a], a))
            if len(held[i]) > seats[i]:
                free.append(heapq.heappop(held[i])[1])
    return [(a, i) for i, heap in held.items() for _, a in heap]


def mip(path: str) -> float:
    """The textbook model: one binary and one stability row for each pair."""
    import highspy

    applicants, institutes, seats, market = read(path)
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("threads", 1)
    model.setOptionValue("mip_rel_gap", 0.0)
    model.setOptionValue("presolve", "off")  # with it on, some optima are wrong
    x = {(a, i): model.addBinary() for a, prefs in applicants.items() for i in prefs}
    for a, prefs in applicants.items():
        model.addConstr(model.qsum(x[a, i] for i in prefs) <= 1)
    for i, prefs in institutes.items():
        model.addConstr(model.qsum(x[a, i] for a in prefs) <= seats[i])
        for k, a in enumerate(prefs):
            as_good = applicants[a][: applicants[a].index(i) + 1]
            terms = [seats[i] * x[a, j] for j in as_good] + [x[b, i] for b in prefs[:k]]
            model.addConstr(model.qsum(terms) >= seats[i])
    model.maximize(model.qsum(w["weight"] * x[w["applicant"], w["institute"]] for w in market["weights"]))
    return float(model.getObjectiveValue())


def main() -> None:
    name, path = sys.argv[1:]
    if name == "mip":
        print(f'"value": {round(mip(path))},')
        return
    peer = {"matching": with_matching, "algmatch": with_algmatch, "bare": bare}[name]
    sys.stdout.writelines(f"{a},{i}\n" for a, i in peer(path))


if __name__ == "__main__":
    main()
