"""The former entries to the paper's route, for the callers that have not moved yet."""
# mypy: ignore-errors

import importlib.util

import numpy as np

from ..._algebra.quotient import degree_of
from ..._algebra.vandermonde import Monomials
from ..._base.indices import IndexSet, as_array, simplex
from ..._base.precision import ambient
from ..._samples.grid import Grid
from ..._samples.samples import SampleSet
from ..._theory import algorithm
from ..._theory.algorithm import Measurements, Run, Steps
from ..inexact.reading import readings

MOVED = importlib.util.find_spec("exactprony._solvers.inexact.problem") is not None


def completed(points, values, degree, extend):
    if points.simplex_degree() >= degree:
        return points, values
    lacking = as_array(points.lacking(simplex(points.dim, degree)), points.dim)
    return IndexSet(np.vstack([points.indices, lacking])), np.concatenate([values, extend(lacking)])


def row_degree(points, degree, promised):
    return max(0, min(points.simplex_degree() - degree - 1, degree + 1 if promised is None else max(promised, degree)))


def algorithm_2(points, values, backend, n, kernel=None):
    decide = kernel or (lambda places: backend.kernel(values[places]))
    run = Run.of(
        algorithm.algorithm_2(Measurements(points, values, backend, lambda at: (decide(at), None)), n, lambda b: b)
    )
    if run.answer is None:
        raise ZeroDivisionError("the ranks do not repeat")
    return Steps(n, run.steps[-1].basis, run.answer, points, values)


def paper_steps(table, degree, promised, found):
    points, values = completed(table.points, table.values, 2 * degree + 1, lambda at: found().values(Monomials(at)))
    return algorithm_2(points, values, table.field, row_degree(points, degree, promised))


def backend_for(values, reading, options, precision):
    if MOVED:
        from ..inexact import problem

        return problem.backend_for(values, reading, options, precision)
    from ..inexact import precision as old

    return old.backend_for(SampleSet(Grid.of(1), np.arange(len(values))[:, None], values), reading, options, precision)


def problem_of(samples, options):
    if MOVED:
        from ..inexact import problem

        return problem.problem_of(samples, options)
    from ..inexact.observations import Observations

    reading = next(readings(samples.data, ambient()[0]))
    backend = backend_for(samples.data, reading, options, options.precision)
    with backend.context():
        return Observations(samples, backend, reading, options.log_noise)


def outcome_from_tables(*arguments):
    from ..inexact import report

    return report.outcome_from_tables(*arguments)


Problem = object
__all__ = ["degree_of"]
