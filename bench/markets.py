"""Write the markets that `csm generate` cannot: the peers' formats, and awkward shapes.

python markets.py algmatch|graphmatching|matchingproblems MARKET.json
python markets.py seats|siblings|depth
"""

import json
import random
import sys
from pathlib import Path

from tied import Market, numbered_list, numbering

APPLICANTS = 100_000


def as_algmatch(market: Market) -> str:
    def numbers(names: list[str]) -> str:
        return " ".join(name[1:] for name in names)

    lines = [f"{len(market['applicants'])} {len(market['institutes'])}"]
    lines += [numbers([a["name"], *a["prefs"]]) for a in market["applicants"]]
    lines += [f"{i['name'][1:]} {i['capacity']} {numbers(i['prefs'])}" for i in market["institutes"]]
    return "\n".join(lines)


def as_graphmatching(market: Market) -> str:
    def lists(side: str) -> str:
        return "\n".join(f"{agent['name']}: {', '.join(agent['prefs'])} ;" for agent in market[side])

    sections = {
        "PartitionA": ", ".join(a["name"] for a in market["applicants"]) + " ;",
        "PartitionB": ", ".join(f"{i['name']} ({i['capacity']})" for i in market["institutes"]) + " ;",
        "PreferenceListsA": lists("applicants"),
        "PreferenceListsB": lists("institutes"),
    }
    return "\n".join(f"@{name}\n{body}\n@End\n" for name, body in sections.items())


def as_matchingproblems(market: Market) -> str:
    """Two sides with ties. Agents are numbered from 1 in the market's order, and classes cannot be written."""
    applicants = numbering(market["applicants"])
    institutes = numbering(market["institutes"])
    lines = [f"{len(applicants)} {len(institutes)}"]
    for a in market["applicants"]:
        lines.append(f"{applicants[a['name']]}: {numbered_list(a, institutes)}")
    for i in market["institutes"]:
        lines.append(f"{institutes[i['name']]}: {i.get('min', 0)}: {i['capacity']}: {numbered_list(i, applicants)}")
    return "\n".join(lines)


def giants(shape: str) -> Market:
    """Two institutes that each list every applicant, with tens of thousands of rotations."""
    rng = random.Random(1)
    names = [f"a{k}" for k in range(APPLICANTS)]
    north, south = names[::2], names[1::2]
    shuffled = rng.sample(names, len(names))
    seats = APPLICANTS // 2
    classes = {
        "seats": [],
        "siblings": [{"name": f"c{k}", "max": 70, "members": shuffled[k::1000]} for k in range(1000)],
        "depth": [{"name": f"c{k}", "max": seats - 900 * k, "members": shuffled[1900 * k :]} for k in range(1, 51)],
    }[shape]
    return {
        "version": 1,
        "applicants": [{"name": a, "prefs": ["n", "s"] if k % 2 == 0 else ["s", "n"]} for k, a in enumerate(names)],
        "institutes": [
            {"name": "n", "capacity": seats, "prefs": south + north, "classes": classes},
            {"name": "s", "capacity": seats, "prefs": north + south, "classes": classes},
        ],
        "weights": [{"applicant": a, "institute": i, "weight": rng.randrange(101)} for a in names for i in "ns"],
    }


def main() -> None:
    kind = sys.argv[1]
    if len(sys.argv) == 2:
        print(json.dumps(giants(kind)))
        return
    convert = {"algmatch": as_algmatch, "graphmatching": as_graphmatching, "matchingproblems": as_matchingproblems}[
        kind
    ]
    print(convert(json.loads(Path(sys.argv[2]).read_text())))


if __name__ == "__main__":
    main()
