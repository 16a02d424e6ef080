"""What a search for powers hands to a result."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..._base.indices import Index
from ..numbers import Number


@dataclass(frozen=True)
class Power:
    """q·ℓ^(d − deg q), with the coefficient of each monomial of q. For a simple power, q is a constant."""

    vector: tuple[Number, ...]
    factor: Mapping[Index, Number]
    multiplicity: int = 1


@dataclass(frozen=True)
class Powers:
    """A sum that has been checked against every coefficient. `moments` are those of the sum itself."""

    terms: Sequence[Power]
    moments: tuple[Number, ...]
    status: str
    unique: bool
    backend: str = "exact"
    digits: float = math.inf
    residual: Number = 0
