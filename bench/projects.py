"""The suite for markets of students, projects and supervisors, and for what groups cost a market without any."""

import releases
from harness import CSM, generate, make, reference, script, solve
from measure import TIME_LIMIT
from ties import csm, matchingproblems
from trials import Trial, compare

# The time that a proof takes varies much from one market to the next, so one seed would say little.
SEEDS = (1, 2, 3)


def generate_projects(students: int, *flags: str) -> str:
    return make(f"projects-{students}.json", [CSM, "generate", "projects", "--applicants", str(students), *flags])


def convert(market: str, peer: str) -> str:
    return make(f"{peer}.txt", script("projects_markets.py", peer, market))


def prove(market: str) -> Trial:
    return Trial("csm --prove", solve(market, "--objective", "max-size", "--prove"), repeat=True)


def student_optimal(students: int) -> None:
    """With strict lists there is just one student-optimal matching, so all must find the same pairs."""
    market = generate_projects(students, "--tie-rate", "0")
    trials = [
        Trial("csm", solve(market, "--objective", "applicant-optimal"), repeat=True, expect="optimal"),
        Trial("matching", script("projects_peers.py", "matching", market), repeat=True),
        Trial("algmatch", script("projects_peers.py", "algmatch", convert(market, "algmatch")), repeat=True),
    ]
    compare(f"applicant-optimal, strict projects, {students:,}", market, trials, same="pairs")


def largest(students: int) -> None:
    for seed in SEEDS:
        market = generate_projects(students, "--seed", str(seed))
        trials = [prove(market), matchingproblems(market, TIME_LIMIT, convert(market, "matchingproblems"))]
        compare(f"max-size, projects, {students:,}, seed {seed}", market, trials)


def outside_cases() -> None:
    if market := reference("cases/projects-1000.json"):
        compare("max-size, projects-1000.json", market, [prove(market)])
    if market := reference("cases/projects-10000.json"):
        compare("max-size, projects-10000.json", market, [csm(market, "max-size", 10)])


def without_groups(applicants: int) -> None:
    """Hold csm against its releases on a market with classes and many rotations, which gives both objectives work."""
    released = releases.programs()
    if not released:
        return
    programs = {"csm": CSM} | {f"release {name}": program for name, program in released.items()}
    market = generate("opposed", applicants, applicants // 50, "--depth", "2", "--weights")
    for objective in ("applicant-optimal", "weight"):
        arguments = solve(market, "--objective", objective)[1:]
        trials = [Trial(name, [path, *arguments], repeat=True, expect="optimal") for name, path in programs.items()]
        compare(f"{objective}, opposed, classes, no groups, {applicants:,}", market, trials, same="output")


def run() -> None:
    student_optimal(10_000)
    largest(500)
    outside_cases()
    without_groups(100_000)
