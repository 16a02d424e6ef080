"""From a sum in float64 to one in long numbers, by Newton steps."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..._arithmetic.protocol import Matrix
from .fit import is_cheap, refined
from .model import Fit, Model
from .problem import Problem

_SURPLUS = 1.5  # samples for each parameter, which keeps a subsystem well conditioned


def lifted(model: Model, problem: Problem, known: Matrix) -> Fit:
    """The best fit near a model in float64. All steps but the last take only some of the samples, if they are many."""
    backend = problem.backend
    nodes = backend.cast(model.nodes)
    for node in known:  # in all their digits
        nodes[backend.log2abs(nodes - node).max(axis=1).argmin()] = node
    model = replace(model, nodes=nodes, weights=backend.cast(model.weights))
    if (core := _core(problem, model)) is not None and not is_cheap(core, model):
        model = refined(Fit(core, model)).model
    return refined(Fit(problem, model))


def _core(problem: Problem, model: Model) -> Problem | None:
    """The samples of low degree in each half of the variables, at all of which a sum is one small product."""
    indices, count = problem.layout.indices, int(_SURPLUS * model.parameters)
    if problem.layout.dim == 1 or len(problem.signals) > 1 or 2 * count > len(problem):
        return None
    degrees = np.maximum(*(half.sum(axis=1) for half in np.hsplit(indices, [problem.layout.dim // 2])))
    return problem.at(np.flatnonzero(degrees <= np.sort(degrees)[count]), problem.samples)
