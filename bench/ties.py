"""The suite for markets that keep their ties."""

import sys
from dataclasses import replace

from harness import WORK, generate, make, reference, script, solve
from measure import TIME_LIMIT
from trials import Trial, compare, is_stable

# The time limits, in seconds. They add up to a suite of about five minutes.
BRIEF = 3
USUAL = 10
LONG = 25
# HiGHS looks at its clock only now and then. It may overrun by this much, so that its best matching is not lost.
GRACE = 10


def csm(market: str, objective: str, seconds: float) -> Trial:
    command = solve(market, "--ties", "keep", "--objective", objective, "--time-limit", f"{seconds}s")
    return Trial(f"csm, {seconds} s", command)


def mip(market: str, objective: str, seconds: float) -> Trial:
    return Trial("textbook MIP", script("ties_mip.py", market, objective, str(seconds)), stop_after=seconds + GRACE)


def matchingproblems(market: str, seconds: float, own_file: str | None = None) -> Trial:
    """The largest matching. Only two sides are converted here, so a market of three brings its own file."""
    own_file = own_file or make("matchingproblems.txt", script("markets.py", "matchingproblems", market))
    # A run that is stopped leaves its model behind, which had better be in the work folder.
    command = ["env", f"TMPDIR={WORK}", *script("ties_matchingproblems.py", own_file, market)]
    return Trial("matchingproblems", command, stop_after=seconds)


def without_solvers() -> None:
    market = reference("data/wpi/2018-2019/tied.json")
    if market is None:
        return
    missing = WORK / "no-such-library"
    command = ["env", f"CSM_CPSAT_LIB={missing}", f"CSM_HIGHS_LIB={missing}", *solve(market, "--objective", "max-size")]
    compare("max-size, WPI 2018-2019/tied.json", market, [Trial("csm, no solver", command, repeat=True)])


def wpi() -> None:
    names = [f"{year}/{file}" for year in ("2017-2018", "2018-2019") for file in ("tied.json", "tied-quotas.json")]
    markets = {name: path for name in names if (path := reference(f"data/wpi/{name}"))}
    for objective in ("max-size", "weight"):
        for name, market in markets.items():
            trials = [csm(market, objective, BRIEF), csm(market, objective, USUAL), mip(market, objective, USUAL)]
            if objective == "max-size" and "quotas" not in name:
                trials.append(matchingproblems(market, USUAL))
            compare(f"{objective}, WPI {name}", market, trials)


def one_to_one() -> None:
    market = generate("uniform", 10_000, 10_000, "--list-length", "5", "--tie-rate", "0.85")
    trials = [csm(market, "max-size", USUAL), mip(market, "max-size", USUAL), matchingproblems(market, USUAL)]
    compare("max-size, uniform, 10,000 x 10,000", market, trials)


def super_stability(about: str, market: str, status: str) -> None:
    decide = solve(market, "--stability", "super", "--objective", "any")
    trials = [
        Trial("csm, super-stable", decide, repeat=True, stability="super", expect=status),
        Trial("csm, deferred acceptance", solve(market, "--objective", "applicant-optimal"), repeat=True),
    ]
    compare(f"Placed, a million pairs, {about}", market, trials)


def planted() -> str:
    """A market with a super-stable matching that breaking the ties as written does not find.

    csm first tries the applicant-optimal matching of the ties as written. Here the ties are planted
    around the institute-optimal one, which is far from that in an opposed market.
    """
    strict = generate("opposed", 100_000, 2000)
    bottom = make("bottom.json", solve(strict, "--objective", "institute-optimal"))
    market = make("planted.json", script("plant.py", strict, bottom))
    top = make("top.json", solve(market, "--objective", "applicant-optimal"))
    if is_stable(market, top, "super"):
        sys.exit("the ties as written already give a super-stable matching of the planted market")
    return market


def million_pairs() -> None:
    correlated = generate("correlated", 100_000, 2000, "--depth", "2", "--tie-rate", "0.5")
    compare("max-size, correlated, classes, 100,000 x 2,000", correlated, [csm(correlated, "max-size", LONG)])
    super_stability("planted ties", planted(), "optimal")
    super_stability("tie rate 0.00001", generate("uniform", 100_000, 2000, "--tie-rate", "0.00001"), "optimal")
    super_stability("correlated, classes, tie rate 0.5", correlated, "none")


def agreement() -> None:
    """A market so small that every program must prove its answer, and in which not all can be placed."""
    market = generate("correlated", 100, 20, "--list-length", "3", "--tie-rate", "0.3")
    trials = [
        Trial("csm --prove", solve(market, "--objective", "max-size", "--prove")),
        mip(market, "max-size", TIME_LIMIT),
        matchingproblems(market, TIME_LIMIT),
    ]
    compare("max-size, correlated, 100 x 20", market, [replace(t, repeat=True, expect="optimal") for t in trials])


def run() -> None:
    without_solvers()
    wpi()
    one_to_one()
    million_pairs()
    agreement()
