# SPDX-License-Identifier: GPL-2.0-only
"""The rules of claims: arithmetic on means, its confidence interval, and a verdict.

    delay_mean_s[protocol=shr, flows=2|6] - delay_mean_s[protocol=ssr, flows=2|6] < 0
"""

import ast
import math
import operator
import re
import statistics
from dataclasses import dataclass
from enum import Enum
from typing import Any, Callable, Iterable, Mapping, Optional, Sequence

from wsn_tools.errors import UserError

# Two seeds can agree by chance, and would then give an interval of no width.
MIN_SEEDS = 3
# A difference of equal means comes out as rounding error, which must not count as a lead.
ROUNDING = 1e-12

TERM = re.compile(r"(?<![\w.])(?!(?:min|max)\()([A-Za-z_][\w.]*)(?:\[([^\]]*)\])?")
ARITHMETIC: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}
EXTREMES: dict[str, Callable[[list[float]], float]] = {"min": min, "max": max}
COMPARISONS: dict[type, Callable[[float, float], bool]] = {
    ast.Lt: operator.lt, ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge}

Selection = tuple[tuple[str, tuple[str, ...]], ...]


class Verdict(Enum):
    """What the data say of a claim."""

    REPRODUCED = "reproduced"
    NOT_REPRODUCED = "not reproduced"
    INCONCLUSIVE = "inconclusive"


def combine(verdicts: Iterable[Verdict]) -> Verdict:
    """A claim needs all of its rules, so one that fails refutes it."""
    found = set(verdicts)
    if Verdict.NOT_REPRODUCED in found:
        return Verdict.NOT_REPRODUCED
    return Verdict.REPRODUCED if found == {Verdict.REPRODUCED} else Verdict.INCONCLUSIVE


def parse_selection(text: str) -> Selection:
    """Reads "flag=value, flag=this|that"."""
    pairs = []
    for part in filter(None, map(str.strip, text.split(","))):
        flag, equals, values = part.partition("=")
        if not equals:
            raise UserError(f"{part!r} should be flag=value")
        pairs.append((flag.strip(), tuple(value.strip() for value in values.split("|"))))
    return tuple(pairs)


@dataclass(frozen=True)
class Term:
    """A column's mean over those points of a grid that have some flags."""

    column: str
    where: Selection = ()

    @staticmethod
    def parse(text: str) -> "Term":
        """Reads "column[flag=value, ...]"."""
        found = TERM.fullmatch(text.strip())
        if not found:
            raise UserError(f"{text!r} should be like delay_mean_s[protocol=shr]")
        return Term(found[1], parse_selection(found[2] or ""))

    def within(self, where: Selection) -> "Term":
        """Returns the term at fewer points."""
        return Term(self.column, self.where + where)


@dataclass(frozen=True)
class Estimate:
    """A value and the half width of its 95% confidence interval; None where undefined."""

    value: Optional[float]
    margin: Optional[float]
    seeds: int


def estimate(rows: Sequence[Sequence[float]],
             function: Callable[[Sequence[float]], float] = operator.itemgetter(0)) -> Estimate:
    """Estimates a function of the columns' means from one row for each seed.

    The jackknife leaves out a whole seed at a time, which keeps the pairs. For a mean or a
    difference of means it gives exactly Student's paired interval.
    """
    from scipy.special import stdtrit

    def apply(some: Sequence[Sequence[float]]) -> float:
        return function([statistics.fmean(column) for column in zip(*some)])

    count = len(rows)
    value = None
    try:
        value = apply(rows) if rows else None
        if count < 2:
            return Estimate(value, None, count)
        partial = [apply([*rows[:i], *rows[i + 1:]]) for i in range(count)]
    except ZeroDivisionError:
        return Estimate(value, None, count)
    error = math.sqrt((count - 1) * statistics.pvariance(partial))
    return Estimate(value, float(stdtrit(count - 1, 0.975)) * error, count)


def _compute(node: ast.expr, values: Sequence[float]) -> float:
    if isinstance(node, ast.Name):
        return values[int(node.id[1:])]
    if isinstance(node, ast.Constant) and type(node.value) in (int, float):
        return float(node.value)
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
        return -_compute(node.operand, values)
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and not node.keywords:
        return EXTREMES[node.func.id]([_compute(argument, values) for argument in node.args])
    if isinstance(node, ast.BinOp) and type(node.op) in ARITHMETIC:
        left, right = _compute(node.left, values), _compute(node.right, values)
        if isinstance(node.op, ast.Sub) and math.isclose(left, right, rel_tol=ROUNDING):
            return 0.0
        return ARITHMETIC[type(node.op)](left, right)
    raise SyntaxError


class Rule:
    """An expression that must lie below a number, above one, or between two."""

    def __init__(self, text: str, everywhere: str = "") -> None:
        """`everywhere` is a "flag=value" to add to each term."""
        self.text = " ".join(text.split())
        if everywhere:
            self.text = TERM.sub(lambda term: f"{term[1]}[{everywhere}"
                                 + (f", {term[2]}]" if term[2] else "]"), self.text)
        self.terms: list[Term] = []
        # Each limit is a test of a value: the expression's, or an end of its interval.
        self._limits: list[tuple[Callable[[float, float], bool], float]] = []
        try:
            self._expression = self._split(ast.parse(TERM.sub(self._name, self.text), mode="eval"))
            _compute(self._expression, [math.nan] * len(self.terms))
        except (SyntaxError, ValueError, LookupError, ZeroDivisionError) as error:
            raise UserError("a rule compares columns, joined by + - * /, with a number, as in"
                            " frames[protocol=shr] / frames[protocol=ssr] < 1") from error

    def _name(self, found: "re.Match[str]") -> str:
        self.terms.append(Term.parse(found[0]))
        return f"t{len(self.terms) - 1}"

    def _split(self, tree: ast.Expression) -> ast.expr:
        chain = tree.body
        if not isinstance(chain, ast.Compare) or len(chain.ops) > 2 or not self.terms:
            raise SyntaxError
        sides = [chain.left, *chain.comparators]
        self._limits.append((COMPARISONS[type(chain.ops[-1])], _compute(sides[-1], [])))
        if len(sides) == 3:
            mirrored: dict[type, Any] = {ast.Lt: operator.gt, ast.LtE: operator.ge}
            self._limits.insert(0, (mirrored[type(chain.ops[0])], _compute(sides[0], [])))
            if type(chain.ops[1]) not in mirrored or self._limits[0][1] >= self._limits[1][1]:
                raise SyntaxError
        return sides[-2]

    def describe_limits(self, scale: float) -> str:
        """Returns what the rule asks of the value, in words."""
        if len(self._limits) == 2:
            return " to ".join(f"{limit * scale:g}" for _, limit in self._limits)
        test, limit = self._limits[0]
        words: dict[Any, str] = {operator.lt: "below", operator.le: "at most",
                                 operator.gt: "above", operator.ge: "at least"}
        return f"{words[test]} {limit * scale:g}"

    def estimate(self, samples: Sequence[Mapping[int, float]]) -> Estimate:
        """Takes each term's value by seed, and uses the seeds that all of them have."""
        seeds = sorted(set(samples[0]).intersection(*samples))
        return estimate([[sample[seed] for sample in samples] for seed in seeds],
                        lambda means: _compute(self._expression, means))

    def judge(self, found: Estimate) -> Verdict:
        """The whole interval must be on one side of the limits."""
        if found.value is None or found.margin is None or found.seeds < MIN_SEEDS:
            return Verdict.INCONCLUSIVE
        ends = (found.value - found.margin, found.value + found.margin)
        passes = [[test(end, limit) for end in ends] for test, limit in self._limits]
        if all(map(all, passes)):
            return Verdict.REPRODUCED
        return Verdict.INCONCLUSIVE if all(map(any, passes)) else Verdict.NOT_REPRODUCED
