"""Tests of many results together: uniform p-values, intervals that cover, no bias, no outlier."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

CONFIDENCE = 0.95
# For each test. The campaign makes some 170, so a false alarm comes once in 60 seeds at most.
FALSE_ALARM = 1e-4


@dataclass
class Interval:
    covers: bool
    sigmas: float  # From the exact value to the estimate.


@dataclass
class Result:
    """How one simulation compares with one exact curve."""

    name: str
    p_value: float
    mttf: Interval | None
    unreliability: Interval | None
    unavailability: Interval | None = None
    failure_frequency: Interval | None = None


def normal_p_value(sigmas: float) -> float:
    return math.erfc(abs(sigmas) / math.sqrt(2))


def uniformity(p_values: Sequence[float]) -> float:
    """The p-value of a KS test against the uniform law, with Stephens's small-sample factor."""
    count = len(p_values)
    distance = max(max((rank + 1) / count - value, value - rank / count)
                   for rank, value in enumerate(sorted(p_values)))
    x = distance * (math.sqrt(count) + 0.12 + 0.11 / math.sqrt(count))
    if x < 0.2:
        return 1.0
    return min(1.0, 2 * sum(math.exp(-2 * (k * x) ** 2) * (1 if k % 2 else -1)
                            for k in range(1, 50)))


def coverage(intervals: Sequence[Interval]) -> float:
    """The two-sided binomial p-value of the number that cover."""
    count, covering = len(intervals), sum(interval.covers for interval in intervals)
    chances = [math.exp(math.lgamma(count + 1) - math.lgamma(k + 1) - math.lgamma(count - k + 1)
                        + k * math.log(CONFIDENCE) + (count - k) * math.log(1 - CONFIDENCE))
               for k in range(count + 1)]
    return min(1.0, 2 * sum(chances[:covering + 1]), 2 * sum(chances[covering:]))


def objections(results: Sequence[Result]) -> list[str]:
    """Why these cannot all come from right models; empty if they can."""
    found = []
    if (p_value := uniformity([result.p_value for result in results])) < FALSE_ALARM:
        found.append(f"the KS p-values are not uniform (p = {p_value:.2g})")
    # One bad model among hundreds would not move the other tests.
    least = FALSE_ALARM / len(results)
    found += [f"{result.name} has a KS p-value of {result.p_value:.2g}"
              for result in results if result.p_value < least]
    for label in ("MTTF", "unreliability", "unavailability", "failure frequency"):
        field = label.lower().replace(" ", "_")
        named = [(r.name, interval) for r in results if (interval := getattr(r, field))]
        intervals = [interval for _, interval in named]
        if (p_value := coverage(intervals)) < FALSE_ALARM:
            found.append(f"{sum(interval.covers for interval in intervals)} of {len(intervals)} "
                         f"{label} intervals cover (p = {p_value:.2g})")
        drift = sum(interval.sigmas for interval in intervals) / math.sqrt(max(len(intervals), 1))
        if normal_p_value(drift) < FALSE_ALARM:
            found.append(f"the {label} estimates lean one way, by {drift:+.1f} standard errors")
        found += [f"{name} is {interval.sigmas:+.1f} standard errors off in {label}"
                  for name, interval in named if normal_p_value(interval.sigmas) < least]
    return found
