"""A random study, and what the generators of every kind share."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass
class Model:
    """A study of one case. `keys` maps dotted keys to TOML values; `files` are those it names."""

    keys: dict[str, str]
    files: dict[str, str] = field(default_factory=dict)
    # A time by which much has happened, for a model that may never fail.
    typical_hours: float = 1.0
    # Where trials must be cut off to stay cheap.
    longest_hours: float = math.inf
    # Whether trials go on past the first failure, once there is a mission.
    availability: bool = False

    def text(self) -> str:
        return "".join(f"{key} = {value}\n" for key, value in self.keys.items())

    def attach(self, suffix: str, text: str, scale: float) -> str:
        """Adds a file, named so that the wrong twin's differs, and returns the key's value."""
        name = f"{'true' if scale == 1 else 'twin'}-{len(self.files)}{suffix}"
        self.files[name] = text
        return f'"{name}"'


# The second argument multiplies every failure rate, and changes nothing else.
Generator = Callable[[random.Random, float], Model]


def spread(rng: random.Random, low: float, high: float) -> float:
    """Uniform in the logarithm."""
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def whole(rng: random.Random, low: int, high: int) -> int:
    """A whole number from `low` to `high`, uniform in the logarithm."""
    return min(high, max(low, int(spread(rng, low, high + 1))))


def hours(value: float) -> str:
    return f'"{value!r} h"'


def per_hour(value: float) -> str:
    return f'"{value!r} /h"'
