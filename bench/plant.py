"""Add ties to a strict market, so that a given stable matching becomes super-stable.

    python plant.py MARKET.json MATCHING.json

Neighbours on a list are tied at random, but never one that the agent holds with one that it does not.
A pair outside the matching then compares with those inside just as before, and so still cannot block.
Other stable matchings have no such protection.
"""

import json
import random
import sys
from collections import defaultdict
from pathlib import Path

TIE_RATE = 0.5


def with_ties(prefs: list[str], held: set[str], rng: random.Random) -> list[str | list[str]]:
    tiers: list[list[str]] = []
    for name in prefs:
        if tiers and (name in held) == (tiers[-1][0] in held) and rng.random() < TIE_RATE:
            tiers[-1].append(name)
        else:
            tiers.append([name])
    return [tier if len(tier) > 1 else tier[0] for tier in tiers]


def main() -> None:
    market, answer = (json.loads(Path(path).read_text()) for path in sys.argv[1:])
    rng = random.Random(1)
    for side, other in (("applicant", "institute"), ("institute", "applicant")):
        held: dict[str, set[str]] = defaultdict(set)
        for pair in answer["matching"]:
            held[pair[side]].add(pair[other])
        for agent in market[side + "s"]:
            agent["prefs"] = with_ties(agent["prefs"], held[agent["name"]], rng)
    print(json.dumps(market))


if __name__ == "__main__":
    main()
