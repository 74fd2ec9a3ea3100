"""Read lists with ties, and print an answer as csm does, for the scripts that the suites run."""

import json
from typing import Any

Market = dict[str, Any]
Pair = tuple[str, str]


def tiers(agent: dict[str, Any]) -> list[list[str]]:
    """An agent's list, best first, with an entry that is tied with no other as a tier of one."""
    return [[entry] if isinstance(entry, str) else entry for entry in agent.get("prefs", [])]


def numbering(agents: list[dict[str, Any]]) -> dict[str, str]:
    """The number of each agent by name, from 1 in the market's order."""
    return {agent["name"]: str(k) for k, agent in enumerate(agents, 1)}


def numbered_list(agent: dict[str, Any], numbers: dict[str, str]) -> str:
    """An agent's list as the peers' files have it, with round brackets around each tie."""
    ties = [" ".join(numbers[name] for name in tier) for tier in tiers(agent)]
    return " ".join(f"({tie})" if " " in tie else tie for tie in ties)


def print_answer(status: str, value: int | None, bound: int | None, pairs: list[Pair]) -> None:
    """Print JSON that `csm verify` takes, with one field a line and the matching last."""
    matching = [{"applicant": a, "institute": i} for a, i in pairs]
    print(json.dumps({"status": status, "value": value, "bound": bound, "matching": matching}, indent=2))
