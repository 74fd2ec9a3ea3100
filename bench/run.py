"""Run csm and its peers on the same markets, check that they agree, and print a table.

    python run.py [small|large|mip|scale|lp|heavy|squares|ties|projects ...]

GraphMatching is not packaged. To include it, set GRAPHMATCHING to its program.
The outside data are in the folder CSM_REFERENCE_DATA, or else in shared beside the checkout.
The suite projects compares csm with the commits in RELEASES, which `make bench` sets.
"""

import json
import os
import sys
from collections.abc import Callable
from pathlib import Path

import projects
import ties
import trials
from harness import CSM, WORK, generate, make, print_row, reference, script, solve
from measure import TIME_LIMIT, Result, measure

Commands = dict[str, list[str]]


def print_heading() -> None:
    print_row("Work", "Program", "Seconds", "MB", "Times the first", "Agrees")
    print_row("---", "---", "--:", "--:", "--:", "---")


def compare(work: str, commands: Commands, same: str = "value") -> Result:
    """Print a row for each command, with its time as a multiple of the first's. Exit if two answers differ."""
    results: list[Result] = []
    for name, command in commands.items():
        result = measure(command, WORK / "answer")
        results.append(result)
        answer, wanted = getattr(result, same), getattr(results[0], same)
        agrees = "yes" if answer is not None and len(results) > 1 else ""
        if answer != wanted and not result.stopped and command[1] != "info":
            sys.exit(f"{work}: the answer of {name} differs from that of the first row")
        more = "over " if result.stopped else ""
        seconds = f"{more}{TIME_LIMIT if result.stopped else result.seconds:.3g}"
        ratio = result.seconds / results[0].seconds
        times = f"{more}{ratio:.0f}" if ratio >= 100 else f"{more}{ratio:.3g}"
        print_row(work if len(results) == 1 else "", name, seconds, f"{result.megabytes:.0f}", times, agrees)
    return results[0]


def against_peers(applicants: int, institutes: int) -> None:
    market = generate("uniform", applicants, institutes)
    commands = {
        "csm": solve(market),
        "bare Python": script("peers.py", "bare", market),
        "matching": script("peers.py", "matching", market),
        "algmatch": script("peers.py", "algmatch", make("algmatch.txt", script("markets.py", "algmatch", market))),
    }
    if program := os.environ.get("GRAPHMATCHING"):
        graph = make("graph.txt", script("markets.py", "graphmatching", market))
        commands["GraphMatching"] = [program, "-A", "-s", "-i", graph]
    compare(f"Applicant-optimal, {applicants:,} x {institutes:,}", commands, same="pairs")


def against_mip() -> None:
    market = generate("opposed", 60, 10, "--weights")
    commands = {"csm": solve(market), "engine lp": solve(market, "--engine", "lp")}
    compare("Best weight, opposed, 60 x 10", commands | {"textbook MIP": script("peers.py", "mip", market)})


def constrained_lottery(market: str, unconstrained: Result) -> None:
    """Time the best lottery for 100,000 applicants under three rows, against solve without them."""
    rows = [
        {"name": "first choices", "min": 30_000, "terms": [{"top": 1}]},
        {"name": "ranks", "max": 230_000, "terms": [{"coefficient": "applicant_rank"}]},
        {"name": "one class", "max": 19_000_000, "terms": [{"class": "c1", "coefficient": "institute_rank"}]},
    ]
    constraints = WORK / "constraints.json"
    constraints.write_text(json.dumps({"constraints": rows}))
    command = [CSM, "lottery", market, "--objective", "weight", "--constraints", str(constraints), "--format", "json"]
    result = measure(command, WORK / "answer")
    times = result.seconds / unconstrained.seconds
    print_row("", "csm lottery, three rows", f"{result.seconds:.3g}", f"{result.megabytes:.0f}", f"{times:.3g}", "")


def scale() -> None:
    before = None
    for applicants in (10_000, 100_000, 1_000_000):
        market = generate("opposed", applicants, applicants // 50, "--depth", "2", "--weights")
        commands = {"csm": solve(market)}
        if applicants == 10_000:
            commands["engine compact"] = solve(market, "--engine", "compact")
        if applicants == 100_000:
            commands["csm info"] = [CSM, "info", market, "--format", "json"]
            commands["csm info --brief"] = [CSM, "info", market, "--brief"]
        result = compare(f"Best weight, opposed, classes, {applicants:,}", commands)
        if applicants == 100_000:
            constrained_lottery(market, result)
        if before:
            steps = f"x {result.seconds / before.seconds:.1f}", f"x {result.megabytes / before.megabytes:.1f}"
            print_row("", "against a tenth of the size", *steps, "", "")
        before = result
        Path(market).unlink()


def loops() -> None:
    for name, path, variants in (
        ("opposed-200", "cases/opposed-200.json", ["", "--no-presolve", "--plain"]),
        ("opposed-1000", "cases/opposed-1000.json", [""]),
        ("WPI 2017-2018", "data/wpi/2017-2018/market.json", ["--no-presolve", "--plain", ""]),
    ):
        market = reference(path)
        if market is None:
            continue
        lp = solve(market, "--engine", "lp", "--solver", "highs")
        compare(f"Engine lp, {name}", {flag or "default": lp + flag.split() for flag in variants})


def heavy() -> None:
    """Time the work that asks most of the LP and of the minimum cut. The first row of each is the plain solve."""
    for applicants, institutes in ((2000, 4), (20_000, 4), (1000, 50), (100_000, 2000)):
        market = generate("opposed", applicants, institutes, "--depth", "2", "--weights")
        lp = solve(market, "--engine", "lp", "--solver", "highs")
        commands = {"csm": solve(market), "engine lp": lp}
        if applicants == 1000:
            commands["engine lp, no presolve"] = [*lp, "--no-presolve"]
            commands["certificate"] = solve(market, "--certificate", str(WORK / "certificate.json"))
        compare(f"Best weight, opposed, classes, {applicants:,} x {institutes:,}", commands)
        if applicants == 100_000:
            compare("Fairest lottery, the same market", {"csm": [CSM, "lottery", market, "--format", "json"]})
    doubling = generate("doubling", 1024, 1024)
    for objective in ("rank-maximal", "generous"):
        compare(f"{objective}, doubling, 1,024", {"csm": solve(doubling, "--objective", objective)})


def squares() -> None:
    compare("One institute, 100,000 applicants, 10,000 seats", {"csm": solve(one_institute())})
    for shape, about in (("seats", "no classes"), ("siblings", "1,000 sibling classes"), ("depth", "classes 50 deep")):
        market = make("giants.json", script("markets.py", shape))
        compare(f"Two institutes, 100,000 applicants, {about}", {"csm": solve(market)})


def one_institute() -> str:
    # sed does the editing, as a market held here would count in the memory of every later row.
    market = generate("uniform", 100_000, 1, "--weights")
    return make("one-institute.json", ["sed", 's/"capacity": 100000/"capacity": 10000/', market])


def main() -> None:
    # Each suite comes with the heading of its table. Neighbours with the same heading share a table.
    suites: dict[str, tuple[Callable[[], None], Callable[[], None]]] = {
        "small": (print_heading, lambda: against_peers(10_000, 500)),
        "large": (print_heading, lambda: against_peers(100_000, 2000)),
        "mip": (print_heading, against_mip),
        "scale": (print_heading, scale),
        "lp": (print_heading, loops),
        "heavy": (print_heading, heavy),
        "squares": (print_heading, squares),
        "ties": (trials.print_heading, ties.run),
        "projects": (trials.print_heading, projects.run),
    }
    if unknown := set(sys.argv[1:]) - set(suites):
        sys.exit(f"unknown suite {unknown.pop()}; choose among {', '.join(suites)}")
    WORK.mkdir(exist_ok=True)
    last_heading = None
    for name in sys.argv[1:] or suites:
        heading, suite = suites[name]
        if heading is not last_heading:
            print()
            heading()
            last_heading = heading
        suite()


if __name__ == "__main__":
    main()
