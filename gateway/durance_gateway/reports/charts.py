"""The report's charts, as coordinates for the template's SVG."""

import math
from dataclasses import dataclass

from durance_gateway.reports.covered import Covered, covered_usage
from durance_gateway.reports.figures import number
from durance_gateway.schemas.assessment import Assessment
from durance_shared.core.base import hazard_of
from durance_shared.core.units import parse_unit
from durance_shared.parts.lives import Point

# The plot's frame inside a picture of 440 by 270.
LEFT = 58
RIGHT = 404
TOP = 12
BOTTOM = 228
_MOST_DECADES = 12
_SMALL_RISK = 1e-3


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: list[tuple[float, str]]
    logarithmic: bool = False

    @classmethod
    def linear(cls, low: float, high: float) -> "Axis":
        """Covers `low` to `high` in about six steps of 1, 2 or 5 times a power of ten."""
        span = max(high - low, 1e-300)
        power = 10.0 ** math.floor(math.log10(span / 6))
        step = next(power * multiple for multiple in (1, 2, 5, 10) if span / (power * multiple) <= 6.001)
        first = math.floor(low / step + 1e-9)
        last = math.ceil(high / step - 1e-9)
        values = [index * step for index in range(first, max(last, first + 1) + 1)]
        return cls(values[0], values[-1], [(value, number(value, 6)) for value in values])

    @classmethod
    def decades(cls, values: list[float], wanted: float) -> "Axis":
        """Covers `wanted`, and the values down to a limit."""
        shown = [math.log10(value) for value in [*values, wanted] if value > 0]
        last = math.ceil(max(shown))
        first = min(math.floor(max(min(shown), math.log10(wanted) - _MOST_DECADES)), last - 1)
        powers = range(last, first - 1, -math.ceil((last - first) / 7))
        return cls(first, last, [(power, f"1e{power}" if power else "1") for power in powers], logarithmic=True)

    def place(self, position: float, start: float, end: float) -> float:
        """The coordinate of a position, on an axis that is drawn from `start` to `end`."""
        share = (position - self.low) / (self.high - self.low)
        return round(start + (end - start) * min(max(share, 0), 1), 1)

    def position(self, value: float) -> float | None:
        """None for a value that is off a logarithmic axis."""
        if not self.logarithmic:
            return value
        return math.log10(value) if value > 0 and math.log10(value) >= self.low else None


@dataclass(frozen=True)
class Chart:
    title: str
    caption: str
    x_title: str
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    line: list[tuple[float, float]]
    target: tuple[float, float]
    beyond: list[tuple[float, float]]
    """The spans in which the curve rests on a life beyond its model's range."""


def _chart(
    title: str,
    caption: str,
    unit: str,
    y: Axis,
    points: list[tuple[float, float]],
    target: tuple[float, float],
    covered: Covered,
) -> Chart:
    x = Axis.linear(0, max(usage for usage, _ in [*points, target]))
    placed = [
        (x.place(usage, LEFT, RIGHT), y.place(position, BOTTOM, TOP))
        for usage, value in [*sorted(points), target]
        if (position := y.position(value)) is not None
    ]
    x_ticks = [(x.place(value, LEFT, RIGHT), text) for value, text in x.ticks]
    y_ticks = [(y.place(value, BOTTOM, TOP), text) for value, text in y.ticks]
    spans = [(0, covered.start), (covered.end, x.high)]
    beyond = [(x.place(start, LEFT, RIGHT), x.place(end, LEFT, RIGHT)) for start, end in spans if start < end]
    return Chart(title, caption, f"Usage, {unit}", x_ticks, y_ticks, placed[:-1], placed[-1], beyond)


def curves(assessment: Assessment) -> list[Chart]:
    """Reliability and hazard against the target. Points on another usage axis than the target's are left out."""
    system = assessment.system
    root = assessment.nodes[0]
    at = assessment.target.at
    if not system.curve or at is None:
        return []
    points: list[tuple[float, float, Point]] = []
    for point in system.curve:
        size = parse_unit(point.at.unit).factor / parse_unit(at.unit).factor
        if point.at.axis == at.axis and point.at.value * size < 1e300:
            points.append((point.at.value * size, size, point))
    if not points:
        return []
    if root.required_unreliability < _SMALL_RISK:
        values = [(usage, point.unreliability) for usage, _, point in points] + [(at.value, system.unreliability)]
        values += [(0, system.when_new.unreliability)] if system.when_new else []
        title = "Probability of failure"
        caption = "on or under"
        wanted = root.required_unreliability
        axis = Axis.decades([value for _, value in values], wanted)
    else:
        values = [(usage, point.reliability) for usage, _, point in points] + [(at.value, system.reliability)]
        values += [(0, system.when_new.reliability)] if system.when_new else []
        title = "Reliability"
        caption = "on or above"
        wanted = root.required_reliability
        axis = Axis.linear(min(wanted, *(value for _, value in values)), 1)
    caption = f"The target is met if the curve passes {caption} the dot."
    if assessment.target.mean_life or assessment.target.availability:
        caption = "The dot is the reliability that the budgets share out."
    covered = covered_usage(assessment)
    charts = [_chart(title, caption, at.unit, axis, values, (at.value, wanted), covered)]
    rates = [(usage, point.hazard / size) for usage, size, point in points if point.hazard is not None]
    # Past its data a life may end in a cliff, which would flatten the rest of the chart.
    ceiling = 10 * max((rate for usage, rate in rates if usage < covered.end), default=math.inf)
    rates = [(usage, rate) for usage, rate in rates if usage < covered.end or rate <= ceiling]
    mean_rate = hazard_of(root.required_reliability, root.required_unreliability) / at.value
    if rates and 1e-290 < (highest := max(mean_rate, *(rate for _, rate in rates))) < 1e290 and mean_rate > 0:
        wide = highest > 30 * mean_rate
        axis = Axis.decades([rate for _, rate in rates], mean_rate) if wide else Axis.linear(0, highest)
        caption = "The dashed level is the mean rate that the target allows up to its usage."
        charts.append(
            _chart(f"Hazard rate, per {at.unit}", caption, at.unit, axis, rates, (at.value, mean_rate), covered)
        )
    return charts
