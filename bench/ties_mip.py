"""Solve the textbook MIP for weak stability in HiGHS, and print the best matching found in the time.

    python ties_mip.py MARKET.json max-size|weight SECONDS

Each pair (a, i) has a binary x and a stability row. Let A be the sum of x over the pairs of a
of that tier or better, and I the same for i. At an institute without classes the row is

    capacity * A + I >= capacity.

With classes, any one over the pair may be what is full, the whole institute included. So each class
and tier has a binary `full`, with I >= max * full for I summed within the class, and the row is

    A + the sum of `full` over the pair's classes >= 1.

The market must have mutual lists, whole weights, one place an applicant and no lower bounds.
"""

import json
import math
import sys
import time
from collections import Counter
from pathlib import Path
from typing import Any

import highspy

from tied import Market, Pair, print_answer, tiers

# A bound within this of a whole number counts as that number. It is above HiGHS's tolerances.
TOLERANCE = 1e-4


class Model:
    """The MIP of one market. Its first columns are the pairs."""

    def __init__(self, market: Market) -> None:
        self.highs = highspy.Highs()
        self.highs.silent()
        self.highs.setOptionValue("threads", 1)
        self.highs.setOptionValue("mip_rel_gap", 0.0)
        self.highs.setOptionValue("presolve", "off")  # with it on, some optima are wrong
        self.columns = 0
        self.x: dict[Pair, int] = {}
        self.as_good: dict[Pair, list[int]] = {}  # the columns of A
        for applicant in market["applicants"]:
            self.add_applicant(applicant)
        for institute in market["institutes"]:
            if institute.get("classes"):
                self.add_classified_institute(institute)
            else:
                self.add_plain_institute(institute)

    def new_column(self) -> int:
        """Number a binary. HiGHS is told that they are whole in one call, which is far quicker."""
        self.highs.addVar(0, 1)
        self.columns += 1
        return self.columns - 1

    def at_most(self, columns: list[int], most: int) -> None:
        self.highs.addRow(0, most, len(columns), columns, [1] * len(columns))

    def at_least(self, terms: dict[int, int], least: int) -> None:
        self.highs.addRow(least, math.inf, len(terms), list(terms), list(terms.values()))

    def add_applicant(self, applicant: dict[str, Any]) -> None:
        so_far: list[int] = []
        for tier in tiers(applicant):
            pairs = [(applicant["name"], i) for i in tier]
            for pair in pairs:
                self.x[pair] = self.new_column()
            so_far = so_far + [self.x[pair] for pair in pairs]
            self.as_good.update(dict.fromkeys(pairs, so_far))
        self.at_most(so_far, 1)

    def add_plain_institute(self, institute: dict[str, Any]) -> None:
        name = institute["name"]
        seats = institute["capacity"]
        so_far: list[int] = []
        for tier in tiers(institute):
            so_far += [self.x[a, name] for a in tier]
            for a in tier:
                # The pair's own column is in both sums. Its term in A alone meets the row.
                self.at_least(dict.fromkeys(so_far, 1) | dict.fromkeys(self.as_good[a, name], seats), seats)
        self.at_most(so_far, seats)

    def add_classified_institute(self, institute: dict[str, Any]) -> None:
        name = institute["name"]
        seats = institute["capacity"]
        reasons: dict[str, list[int]] = {a: [] for tier in tiers(institute) for a in tier}
        classes = [(set(c["members"]), c.get("max", seats)) for c in institute["classes"]]
        for members, most in [(set(reasons), seats), *classes]:
            so_far: list[int] = []
            for tier in tiers(institute):
                inside = [a for a in tier if a in members]
                so_far += [self.x[a, name] for a in inside]
                if not inside or len(so_far) < most:
                    continue
                full = self.new_column()
                self.at_least(dict.fromkeys(so_far, 1) | {full: -most}, 0)
                for a in inside:
                    reasons[a].append(full)
            self.at_most(so_far, most)
        for a, columns in reasons.items():
            self.at_least(dict.fromkeys(self.as_good[a, name] + columns, 1), 1)

    def maximise(self, weights: Counter[Pair], deadline: float) -> None:
        whole = [highspy.HighsVarType.kInteger] * self.columns
        self.highs.changeColsIntegrality(self.columns, list(range(self.columns)), whole)
        self.highs.changeColsCost(len(self.x), list(self.x.values()), [weights[pair] for pair in self.x])
        self.highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        self.highs.setOptionValue("time_limit", max(0.0, deadline - time.monotonic()))
        self.highs.run()

    def report(self, weights: Counter[Pair]) -> None:
        status = self.highs.getModelStatus()
        proved = status == highspy.HighsModelStatus.kOptimal
        if not proved and status != highspy.HighsModelStatus.kTimeLimit:
            sys.exit(f"HiGHS ended with {status}, though a weakly stable matching always exists")
        dual = self.highs.getInfo().mip_dual_bound
        bound = math.floor(dual + TOLERANCE) if math.isfinite(dual) else None
        if self.highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            print_answer("limit", None, bound, [])
            return
        point = self.highs.getSolution().col_value
        pairs = [pair for pair, column in self.x.items() if point[column] > 0.5]
        print_answer("optimal" if proved else "unproved", sum(weights[pair] for pair in pairs), bound, pairs)


def main() -> None:
    path, objective, seconds = sys.argv[1:]
    deadline = time.monotonic() + float(seconds)  # reading and building count, as they do for csm
    market = json.loads(Path(path).read_text())
    model = Model(market)
    if objective == "weight":
        weights = Counter({(w["applicant"], w["institute"]): w["weight"] for w in market["weights"]})
    else:
        weights = Counter(dict.fromkeys(model.x, 1))
    model.maximise(weights, deadline)
    model.report(weights)


if __name__ == "__main__":
    main()
