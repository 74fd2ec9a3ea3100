"""Write a market of students, projects and supervisors in a peer's format of three sides.

    python projects_markets.py algmatch|matchingproblems MARKET.json

The market must be like those of `csm generate projects`: each project is in one group, and only students
and groups have lists. Agents are numbered from 1 in the market's order.
"""

import json
import sys
from pathlib import Path
from typing import Any

from tied import Market, numbered_list, numbering


def as_three_sides(market: Market, peer: str) -> str:
    """Both formats have a header and then a line for each agent. They differ in the fields before its list."""
    students = numbering(market["applicants"])
    projects = numbering(market["institutes"])
    supervisors = numbering(market["groups"])
    supervisor_of = {name: supervisors[g["name"]] for g in market["groups"] for name in g["institutes"]}

    def line(number: str, quotas: list[int], rest: str) -> str:
        separator = " " if peer == "algmatch" else ": "
        return separator.join([number, *map(str, quotas), rest])

    def bounds(agent: dict[str, Any]) -> list[int]:
        return [agent["capacity"]] if peer == "algmatch" else [agent.get("min", 0), agent["capacity"]]

    lines = [f"{len(students)} {len(projects)} {len(supervisors)}"]
    for a in market["applicants"]:
        lines.append(line(students[a["name"]], [], numbered_list(a, projects)))
    for i in market["institutes"]:
        lines.append(line(projects[i["name"]], bounds(i), supervisor_of[i["name"]]))
    for g in market["groups"]:
        quotas = bounds(g)
        if peer == "matchingproblems":
            quotas.insert(1, g["capacity"])  # a target, which only the objectives that balance loads read
        lines.append(line(supervisors[g["name"]], quotas, numbered_list(g, students)))
    return "\n".join(lines)


def main() -> None:
    peer, path = sys.argv[1:]
    if peer not in ("algmatch", "matchingproblems"):
        sys.exit(f"unknown format {peer}; choose algmatch or matchingproblems")
    print(as_three_sides(json.loads(Path(path).read_text()), peer))


if __name__ == "__main__":
    main()
