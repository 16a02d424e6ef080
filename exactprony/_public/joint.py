"""`joint_prony`: several signals, one set of nodes."""

from __future__ import annotations

from typing import Any

from .._base.progress import progress_bar
from .._solvers.joint import solve_jointly
from .reconstruction import Reconstruction
from .request import joint_request, warn


def joint_prony(signals: Any, **options: Any) -> tuple[Reconstruction, ...]:
    """Recover several sums that share their nodes, such as the channels of one measurement.

    The signals pool their samples, so each may be too short or too noisy to show the nodes alone. Each needs at
    least as many samples as there are nodes, to fix its own coefficients.

    Parameters
    ----------
    signals
        A sequence of signals, each given by its samples as for `prony`; the rows of an array; a mapping from names
        to signals; or a DataFrame with a column for each. They have one step, and may differ in length.
    **options
        Those of `prony`. `terms` and `max_terms` count the shared nodes. `sigma` and `noise` may have an entry for
        each signal: a number, or one for each of its samples.

    Returns
    -------
    tuple of Reconstruction
        One for each signal, checked against all its samples. All have the same `nodes`, and a coefficient is 0
        where a signal lacks the node. They are exact if all signals are.

    Examples
    --------
    One signal of four samples cannot show three nodes, but three such signals can:

    >>> results = joint_prony([[2, 3, 5, 9], [2, 4, 10, 28], [1, 3, 9, 27]])
    >>> results[0].nodes
    ((1,), (2,), (3,))
    >>> [result.coefficients for result in results]
    [(1, 1, 0), (1, 0, 1), (0, 0, 1)]
    """
    with progress_bar(options.pop("progress", "auto")):
        sets, checked, symbols = joint_request(signals, **options)
        outcomes = solve_jointly(sets, checked)
    warn(message for outcome in outcomes for message in outcome.warnings)
    return tuple(Reconstruction(outcome, symbols, checked.degree) for outcome in outcomes)
