"""A checker's calculator, which shares nothing with the product: it evaluates a formula as the report shows it."""

import math
from statistics import NormalDist

_KEYS = {"Φ⁻¹": "quantile", "Φ": "normal", "√": "sqrt", "Γ": "gamma", "π": "pi", "·": "*", "−": "-", "^": "**"}
_FUNCTIONS = {
    "quantile": NormalDist().inv_cdf,
    "normal": lambda score: math.erfc(-score / math.sqrt(2)) / 2,
    "lg": math.log10,
    "ln": math.log,
    "min": min,
    "max": max,
    **{
        name: getattr(math, name)
        for name in ("sqrt", "gamma", "pi", "exp", "sin", "cos", "tan", "asin", "acos", "atan")
    },
}


def calculate(numbers):
    for key, name in _KEYS.items():
        numbers = numbers.replace(key, name)
    return eval(numbers, {"__builtins__": {}}, _FUNCTIONS)


def by_hand(working):
    """The lines that claim to be arithmetic."""
    return [line for line in [*working["lines"], working["failure"]] if line["by_hand"] and line["numbers"]]
