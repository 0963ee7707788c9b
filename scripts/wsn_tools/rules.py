# SPDX-License-Identifier: GPL-2.0-only
"""The rules of claims: arithmetic on means, its confidence interval, and a verdict.

    delay_mean_s[protocol=shr, flows=2|6] - delay_mean_s[protocol=ssr, flows=2|6] < 0
"""

import ast
import math
import operator
import re
import statistics
from dataclasses import dataclass, replace
from enum import Enum
from typing import Any, Callable, Iterable, Mapping, Optional, Sequence

from wsn_tools.errors import UserError

# Two seeds can agree by chance, and would then give an interval of no width.
MIN_SEEDS = 3
# A difference of equal means comes out as rounding error, which must not count as a lead.
ROUNDING = 1e-12
# The chance that the truth lies beyond one end of an interval.
TAIL = 0.025

TERM = re.compile(r"(?<![\w.])(?!(?:min|max)\()([A-Za-z_][\w.]*)(?:\[([^\]]*)\])?")
ARITHMETIC: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}
EXTREMES: dict[str, Callable[[list[float]], float]] = {"min": min, "max": max}
COMPARISONS: dict[type, Callable[[float, float], bool]] = {
    ast.Lt: operator.lt, ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge}

Selection = tuple[tuple[str, tuple[str, ...]], ...]
Rows = Sequence[Sequence[float]]  # one for each seed
Chosen = Mapping[ast.expr, ast.expr]  # the argument that stands in for a min or max


class Verdict(Enum):
    """What the data say of a claim."""

    REPRODUCED = "reproduced"
    NOT_REPRODUCED = "not reproduced"
    INCONCLUSIVE = "inconclusive"
    UNDECIDABLE = "undecidable"  # only a claim is, when its file says so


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
    planned: int = 0  # seeds, of which nulls and failed or missing runs may have taken some
    ends: Optional[tuple[float, float]] = None  # of a lopsided interval; margin is its longer side
    rounding: float = 0.0  # how far arithmetic alone may have moved the value

    @property
    def interval(self) -> Optional[tuple[float, float]]:
        """The lowest and highest that the truth is likely to be."""
        if self.value is None or self.margin is None:
            return None
        return self.ends or (self.value - self.margin, self.value + self.margin)

    @property
    def shortfall(self) -> str:
        """As in "(3 of 8)", if seeds were lost."""
        return f"({self.seeds} of {self.planned})" if self.seeds < self.planned else ""


def estimate(rows: Rows, function: Callable[[Sequence[float]], float] = operator.itemgetter(0),
             tail: float = TAIL) -> Estimate:
    """Estimates a function of the columns' means from one row for each seed.

    The jackknife leaves out a whole seed at a time, which keeps the pairs. For a mean or a
    difference of means it gives exactly Student's paired interval.
    """
    from scipy.special import stdtrit

    def apply(some: Rows) -> float:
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
    return Estimate(value, float(stdtrit(count - 1, 1 - tail)) * error, count)


def _compute(node: ast.expr, values: Sequence[float], chosen: Chosen) -> float:
    if node in chosen:
        return _compute(chosen[node], values, chosen)
    if isinstance(node, ast.Name):
        return values[int(node.id[1:])]
    if isinstance(node, ast.Constant) and type(node.value) in (int, float):
        return float(node.value)
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
        return -_compute(node.operand, values, chosen)
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and not node.keywords:
        return EXTREMES[node.func.id]([_compute(part, values, chosen) for part in node.args])
    if isinstance(node, ast.BinOp) and type(node.op) in ARITHMETIC:
        left, right = _compute(node.left, values, chosen), _compute(node.right, values, chosen)
        result = ARITHMETIC[type(node.op)](left, right)
        cancels = isinstance(node.op, (ast.Add, ast.Sub)) and abs(result) <= ROUNDING * abs(left)
        return 0.0 if cancels else result
    raise SyntaxError


def _rounding(node: ast.expr, means: Sequence[float]) -> float:
    """Returns how far the value moves with the last digits of its terms."""
    value = _compute(node, means, {})
    nudged = ([*means[:i], mean * (1 + ROUNDING), *means[i + 1:]] for i, mean in enumerate(means))
    try:
        return sum(abs(_compute(node, values, {}) - value) for values in nudged)
    except ZeroDivisionError:
        return 0.0


def _find_extreme(node: ast.AST, chosen: Chosen) -> Optional[ast.Call]:
    """Returns the first outermost min or max whose argument has yet to be chosen."""
    if isinstance(node, ast.Call):
        return _find_extreme(chosen[node], chosen) if node in chosen else node
    return next(filter(None, (_find_extreme(part, chosen) for part in ast.iter_child_nodes(node))),
                None)


class _Bounds:
    """The interval of an expression with min or max in it.

    The jackknife would see only the argument that wins in the sample, and miss the noise of one
    that may win in truth. So the whole expression gets an interval under each argument.
    """

    def __init__(self, rows: Rows) -> None:
        self._rows = rows

    def of(self, node: ast.expr, chosen: Chosen, below: float = TAIL,
           above: float = TAIL) -> tuple[float, float]:
        """Returns ends that the truth lies `below` and `above` with at most these chances."""
        call = _find_extreme(node, chosen)
        if call is None:
            low, high = (estimate(self._rows, lambda means: _compute(node, means, chosen),
                                  tail).interval for tail in (below, above))
            return (low[0], high[1]) if low and high else (-math.inf, math.inf)
        kind = 1 if isinstance(call.func, ast.Name) and call.func.id == "max" else -1
        direction = kind * self._slope(node, call, chosen)
        # Any one argument can push the near end out, so they share that end's chance of error.
        below /= len(call.args) if direction > 0 else 1
        above /= len(call.args) if direction < 0 else 1
        choices = call.args if direction else [part for part in call.args if not any(
            self._sign(ast.BinOp(rival, ast.Sub(), part), chosen) == kind
            for rival in call.args if rival is not part)]
        lows, highs = zip(*(self.of(node, {**chosen, call: part}, below, above)
                            for part in choices or call.args))
        return (max if direction > 0 else min)(lows), (min if direction < 0 else max)(highs)

    def _sign(self, node: ast.expr, chosen: Chosen) -> int:
        low, high = self.of(node, chosen)
        return (low > 0) - (high < 0)

    def _slope(self, node: ast.expr, call: ast.Call, chosen: Chosen) -> int:
        """Returns 1 if the node rises with the call in it, -1 if it falls, and 0 if unsure."""
        if node in chosen:
            return self._slope(chosen[node], call, chosen)
        if isinstance(node, ast.UnaryOp):
            return -self._slope(node.operand, call, chosen)
        if not isinstance(node, ast.BinOp):
            return 1
        on_left = call in ast.walk(node.left)
        inner, other = (node.left, node.right) if on_left else (node.right, node.left)
        slope = self._slope(inner, call, chosen)
        if isinstance(node.op, (ast.Add, ast.Sub)):
            return -slope if isinstance(node.op, ast.Sub) and not on_left else slope
        if isinstance(node.op, ast.Div) and not on_left:
            signs = {self._sign(inner, {**chosen, call: part}) for part in call.args}
            slope *= -1 if signs in ({1}, {-1}) else 0
        return slope * self._sign(other, chosen)


class Rule:
    """An expression that must lie below a number, above one, or between two."""

    def __init__(self, text: str, everywhere: str = "", strict: bool = True) -> None:
        """`everywhere` is a "flag=value" to add to each term.

        Unless `strict`, a rule that can be read but would mislead has a `fault`, and is no error.
        """
        self.text = " ".join(text.split())
        if everywhere:
            self.text = TERM.sub(lambda term: f"{term[1]}[{everywhere}"
                                 + (f", {term[2]}]" if term[2] else "]"), self.text)
        self.terms: list[Term] = []
        # Each limit is a test of a value: the expression's, or an end of its interval.
        self._limits: list[tuple[Callable[[float, float], bool], float]] = []
        try:
            self._expression = self._split(ast.parse(TERM.sub(self._name, self.text), mode="eval"))
            _compute(self._expression, [math.nan] * len(self.terms), {})
        except (SyntaxError, ValueError, LookupError, ZeroDivisionError) as error:
            raise UserError("a rule compares columns, joined by + - * /, with a number, as in"
                            " frames[protocol=shr] / frames[protocol=ssr] < 1") from error
        self.fault = ""
        if any(isinstance(node, ast.Call) and len(node.args) < 2
               for node in ast.walk(self._expression)):
            self.fault = "min and max need two or more arguments, since a term is already one mean"
        if self.fault and strict:
            raise UserError(self.fault)

    def _name(self, found: "re.Match[str]") -> str:
        self.terms.append(Term.parse(found[0]))
        return f"t{len(self.terms) - 1}"

    def _split(self, tree: ast.Expression) -> ast.expr:
        chain = tree.body
        if not isinstance(chain, ast.Compare) or len(chain.ops) > 2 or not self.terms:
            raise SyntaxError
        sides = [chain.left, *chain.comparators]
        self._limits.append((COMPARISONS[type(chain.ops[-1])], _compute(sides[-1], [], {})))
        if len(sides) == 3:
            mirrored: dict[type, Any] = {ast.Lt: operator.gt, ast.LtE: operator.ge}
            self._limits.insert(0, (mirrored[type(chain.ops[0])], _compute(sides[0], [], {})))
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

    def estimate(self, samples: Sequence[Mapping[int, float]], planned: int = 0) -> Estimate:
        """Takes each term's value by seed, and uses the seeds that all of them have."""
        seeds = sorted(set(samples[0]).intersection(*samples))
        rows = [[sample[seed] for sample in samples] for seed in seeds]
        found = replace(estimate(rows, lambda means: _compute(self._expression, means, {})),
                        planned=planned)
        if found.value is None or found.margin is None:
            return found
        if _find_extreme(self._expression, {}):
            low, high = _Bounds(rows).of(self._expression, {})
            margin = max(found.value - low, high - found.value)
            if not math.isfinite(margin):
                return replace(found, margin=None)
            found = replace(found, margin=margin, ends=(low, high))
        means = [statistics.fmean(column) for column in zip(*rows)]
        return replace(found, rounding=_rounding(self._expression, means))

    def judge(self, found: Estimate) -> Verdict:
        """The whole interval must be on one side of the limits.

        Lost seeds may be the very ones that went badly, so those that are left decide nothing.
        """
        if found.interval is None or found.seeds < MIN_SEEDS or found.shortfall:
            return Verdict.INCONCLUSIVE
        passes = [[test(limit if math.isclose(end, limit, rel_tol=ROUNDING, abs_tol=found.rounding)
                        else end, limit) for end in found.interval] for test, limit in self._limits]
        if all(map(all, passes)):
            return Verdict.REPRODUCED
        return Verdict.INCONCLUSIVE if all(map(any, passes)) else Verdict.NOT_REPRODUCED
