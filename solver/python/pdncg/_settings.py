"""From the keywords of `solve` to the library's settings and penalties."""

import math
import re
from collections.abc import Iterable, Sequence
from ctypes import sizeof

from ._arrays import Dims, count, height_and_width
from ._library import CHOICES, DICTIONARIES, DictionarySpec, Settings, Stage

StageTuple = tuple[float, float, int, bool]


def positive(value: float | None, name: str) -> float:
    """None becomes 0, which asks the library for its default."""
    if value is not None and (isinstance(value, str) or not 0 < value < math.inf):
        raise ValueError(f"{name} must be a positive number, or None, not {value!r}")
    return float(value or 0)


def _position(value: str, name: str, choices: Iterable[str]) -> int:
    names = list(choices)
    if value not in names:
        raise ValueError(f"the {name} {value!r} is none of {', '.join(names)}")
    return names.index(value)


def settings_of(numbers: dict[str, float | None], counts: dict[str, int | None],
                choices: dict[str, str], stages: Sequence[StageTuple] | None) -> Settings:
    settings = Settings(sizeof(Settings))
    for name, number in numbers.items():
        setattr(settings, name, positive(number, name))
    for name, limit in counts.items():
        setattr(settings, name, 0 if limit is None else count(limit, name))
    if stages is not None:
        if choices["continuation"] not in ("auto", "custom"):
            raise ValueError("stages are a custom schedule, so leave continuation out")
        choices = {**choices, "continuation": "custom"}
        settings.stages = (Stage * len(stages))(*(Stage(*stage) for stage in stages))
        settings.stage_count = len(stages)
    for name, choice in choices.items():
        setattr(settings, name, _position(choice, name, CHOICES[name]))
    return settings


def penalties_of(model: str, levels: int | None, dims: Dims) -> list[tuple[DictionarySpec, float]]:
    """Each penalty of a sum such as "itv+wavelet:0.3", with its weight."""
    penalties = []
    for term in re.split(r"\+(?!\d)", model):  # but not within 1e+3
        name, has_weight, weight = (part.strip() for part in term.partition(":"))
        if name == "auto":
            name = "itv" if len(dims) == 2 else "gabor"
        _position(name, "model", DICTIONARIES)
        try:
            kappa = float(weight) if has_weight else 1.0
        except ValueError:
            raise ValueError(f"in the model {model!r}, {weight!r} is not a number") from None
        spec = DictionarySpec(sizeof(DictionarySpec), name.encode(), **height_and_width(dims))
        if levels is not None and DICTIONARIES[name].default_levels:
            spec.levels = count(levels, "levels")
        penalties.append((spec, kappa))
    return penalties
