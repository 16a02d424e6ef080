"""Recognises structure that rounding blurs: multiple nodes, and coordinates that are zero.

Errors split a multiple node into a cluster of simple ones whose huge coefficients cancel. Such a cluster is
replaced by one node with a polynomial coefficient, if that fits the samples as well.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..._algebra.vandermonde import Monomials, power_products
from ..._arithmetic.breakdown import Breakdown
from ..._arithmetic.protocol import Matrix
from ..._base.indices import Indices, as_array, least_degree, simplex, simplex_size
from .fit import refined, with_weights
from .layout import spread
from .model import Fit, Model, log_norm
from .problem import Problem

_CANCELLATION = 2.0  # bits that a cluster's terms lose when added; terms of like phase lose none
_ISOLATION = 1.0  # bits by which the nearest other node is further away than the cluster's own are
_PROBES = 200  # samples at which cancellation is measured
_TINY = -6.0  # log2 of a coordinate or a share of a polynomial above which nobody takes it for zero


@dataclass(frozen=True)
class Cluster:
    members: list[int]
    cancellation: float  # bits lost when its terms are added


def _linked_groups(model: Model, problem: Problem) -> list[list[int]]:
    """Isolated groups of nearby nodes, by single linkage, smaller ones before those that hold them."""
    backend, count = problem.backend, len(model.nodes)
    nodes = backend.machine(model.nodes)
    with np.errstate(all="ignore"):
        scales = np.maximum(np.abs(nodes).max(axis=1), 1)
        distances = np.log2(np.abs(nodes[:, None] - nodes).max(axis=2) / scales + 1e-15)
    firsts, seconds = np.nonzero(np.triu(distances < -1, 1))
    groups, widths, found = {t: [t] for t in range(count)}, np.zeros(count), []
    for place in np.argsort(distances[firsts, seconds], kind="stable").tolist():
        one, other = groups[firsts[place]], groups[seconds[place]]
        if one is not other:
            distance = distances[firsts[place], seconds[place]]
            found += [g for g in (one, other) if len(g) > 1 and distance >= widths[g[0]] + _ISOLATION]
            joined = sorted(one + other)
            groups.update(dict.fromkeys(joined, joined))
            widths[joined] = distance
    return found + [group for t, group in groups.items() if len(group) > 1 and group[0] == t]


def _strongest_weights(fit: Fit, members: list[int]) -> Matrix:
    """Of the signal in which these terms are largest."""
    weights = fit.model.by_signal[:, members]
    return np.asarray(weights[fit.problem.backend.log2abs(weights).max(axis=1).argmax()])


def _cancelling_clusters(fit: Fit) -> list[Cluster]:
    model, problem = fit.model, fit.problem
    backend, clusters = problem.backend, []
    indices = problem.layout.indices
    monomials = None
    for members in _linked_groups(model, problem) if len(model.nodes) > 1 else []:
        # Terms that cancel throughout do so at α = 0, which is cheap to see.
        weights = _strongest_weights(fit, members)
        lost = backend.log2abs(weights).max() + math.log2(len(members)) - backend.log2abs(weights.sum(keepdims=True))[0]
        if not lost >= _CANCELLATION or model.fixed[members].all(axis=1).sum() > 1:
            continue
        if monomials is None:
            rows = spread(indices, _PROBES, np.random.default_rng(0))
            monomials, errors = Monomials(indices[rows]), problem.errors[rows]
        terms = monomials.vandermonde(model.nodes[members]) * weights
        apart = log_norm(backend.log2abs(terms).max(axis=1) - errors) + 1
        lost = apart - log_norm(backend.log2abs(terms.sum(axis=1)) - errors)
        if lost >= _CANCELLATION:
            clusters.append(Cluster(members, lost))
    return clusters


def _centre(model: Model, members: list[int]) -> Matrix:
    known = [t for t in members if model.fixed[t].all()]
    return model.nodes[known[0]] if known else model.nodes[members].sum(axis=0) / len(members)  # type: ignore[no-any-return]


def _orders(fit: Fit, members: list[int]) -> Indices:
    """The derivatives that a cluster stands for. Its moments about the centre drop sharply past their degree."""
    model, backend, dim = fit.model, fit.problem.backend, fit.model.nodes.shape[1]
    least = least_degree(dim, len(members))
    top = len(members)
    while top > least + 1 and simplex_size(dim, top) > len(fit.problem):
        top -= 1
    if top == least + 1:
        return as_array(simplex(dim, least), dim)
    orders = as_array(simplex(dim, top), dim)
    offsets = model.nodes[members] - _centre(model, members)
    weights = _strongest_weights(fit, members)
    moments = backend.log2abs(backend.matmul(power_products(offsets, orders), weights[:, None])[:, 0])
    levels = np.array([moments[orders.sum(axis=1) == degree].max() for degree in range(top + 1)])
    degree = least + int(np.argmax(np.nan_to_num(-np.diff(np.maximum(levels, -1e9))[least:])))
    return orders[: simplex_size(dim, degree)]


def _merged(fit: Fit, clusters: list[Cluster]) -> Model:
    model, backend = fit.model, fit.problem.backend
    inside = {t for cluster in clusters for t in cluster.members}
    groups = [[t] for t in range(len(model.nodes)) if t not in inside] + [c.members for c in clusters]
    orders = [_orders(fit, group) if len(group) > 1 else model.orders[:1] for group in groups]
    owners = np.repeat(np.arange(len(groups)), list(map(len, orders)))
    merged = Model(
        backend.cast(np.array([_centre(model, group) for group in groups])),
        np.array(list(map(len, groups))),
        np.array([model.fixed[group].any(axis=0) for group in groups]),
        owners,
        np.vstack(orders),
        backend.zeros(1, len(owners))[0],
    )
    return merged if model.partners is None else merged.paired(backend)


def _choices(clusters: list[Cluster]) -> Iterator[list[Cluster]]:
    """Disjoint clusters to merge at once: the largest, the smallest, then those that cancel most."""
    tried = []

    def disjoint(ordered: list[Cluster]) -> list[Cluster]:
        chosen: list[Cluster] = []
        for cluster in ordered:
            if not any(set(cluster.members) & set(other.members) for other in chosen):
                chosen.append(cluster)
        return sorted(chosen, key=lambda cluster: cluster.members)

    strongest = sorted(clusters, key=lambda cluster: -cluster.cancellation)
    by_size = sorted(clusters, key=lambda cluster: len(cluster.members))
    for ordered in (by_size[::-1], by_size, *(strongest[:k] for k in range(min(len(clusters), 4), 0, -1))):
        if (choice := disjoint(ordered)) and choice not in tried:
            tried.append(choice)
            yield choice


def _no_worse(simpler: Fit, fit: Fit) -> bool:
    """Whether the simpler model's larger residual is what losing its few parameters explains."""
    problem = fit.problem
    spare = len(problem) - fit.model.parameters
    if problem.only_rounded and simpler.within(problem.errors):
        return True
    if spare < 3:
        return simpler.within(problem.errors)
    lost = max(1, fit.model.parameters - simpler.model.parameters)
    excess = math.log2(1 + (lost + 8 * math.sqrt(lost)) * (1 + 4 / spare) / spare) / 2
    return simpler.cost <= fit.cost + excess or simpler.rms < -problem.slack - 1


def _fitted(problem: Problem, model: Model) -> Fit | None:
    try:
        return with_weights(problem, model)
    except Breakdown:
        return None


def _with_multiple_nodes(start: Fit, polish: bool, goal: float = math.inf) -> tuple[Fit, float]:
    """A cluster's centre is too rough to be an answer, so a merged fit is refined even without `polish`."""
    split: Fit | None = None
    for source in (0, 1):  # refining a split cluster is slow and often needless, so it comes second
        fit = start if source == 0 else split
        assert fit is not None
        acceptable = []
        for choice in _choices(_cancelling_clusters(fit)):
            if (plain := _fitted(fit.problem, _merged(fit, choice))) is None:
                continue
            merged = refined(plain, goal=min(goal, (split or start).cost))
            answer = merged, min(cluster.cancellation for cluster in choice)
            if fit.problem.only_rounded and merged.within(fit.problem.errors):
                return answer
            split = split or refined(start, goal=goal)
            if _no_worse(merged, split):
                acceptable.append((merged, answer))
        if acceptable:  # the split fit may be too poor to judge by, so they are held against each other
            best = min((merged for merged, _ in acceptable), key=lambda merged: merged.cost)
            return next((a for merged, a in acceptable if merged is best or _no_worse(merged, best)))
        if not polish:
            return start, math.inf
        split = split or refined(start, goal=goal)
    assert split is not None
    return split, math.inf


def structured(start: Fit, polish: bool = True, goal: float = math.inf) -> tuple[Fit, float]:
    """The fit from a start, with its multiple nodes and zeros, and the least cancellation in a merged cluster."""
    fit, cancellation = _with_multiple_nodes(start, polish, goal)
    return (_with_zeros(fit, polish) if fit.cost < goal + fit.problem.bits / 2 else fit), cancellation


def with_clusters_merged(fit: Fit, suspects: NDArray[np.bool_]) -> tuple[Fit, float]:
    """As `structured`, for simple nodes that the samples do not determine: strong noise splits a multiple node so
    widely that its terms hardly cancel."""
    groups = _linked_groups(fit.model, fit.problem) if suspects.sum() > 1 else []
    for choice in _choices([Cluster(group, 0.0) for group in groups if suspects[group].all()]):
        if (plain := _fitted(fit.problem, _merged(fit, choice))) and _no_worse(merged := refined(plain), fit):
            return merged, 0.0
    return fit, math.inf


def _with_zeros(fit: Fit, polish: bool) -> Fit:
    """Set coordinates, and terms of polynomial coefficients, to zero where the samples cannot tell them from it."""
    problem = fit.problem
    if not len(fit.model.nodes):
        return fit
    level = min(_TINY, (problem.errors.max() + max(fit.rms, 0)) / 2)
    # A needless derivative trades off against a shift of its node, which lets both grow: hence the second level.
    for simplify, below in ((_zero_coordinates, level), (_zero_weights, level), (_zero_weights, min(-4, level / 2))):
        model = simplify(fit, below)
        if model is not None and (simpler := _fitted(problem, model)):
            simpler = refined(simpler, goal=fit.cost) if polish else simpler
            fit = simpler if _no_worse(simpler, fit) else fit
    return fit


def _zero_coordinates(fit: Fit, level: float) -> Model | None:
    model = fit.model
    tiny = (fit.problem.backend.log2abs(model.nodes) < level) & ~model.fixed
    if not tiny.any():
        return None
    return replace(model, nodes=np.where(tiny, model.nodes * 0, model.nodes), fixed=model.fixed | tiny)


def _zero_weights(fit: Fit, level: float) -> Model | None:
    model = fit.model
    strengths = fit.problem.backend.log2abs(model.by_signal).max(axis=0)
    largest = np.maximum.reduceat(strengths, model.starts)
    kept = strengths >= largest[model.owners] + level
    for term in np.flatnonzero(model.multiplicities > 1):  # the multiplicity counts derivatives, so they must remain
        own = model.owners == term
        derivatives = {lower for order in model.orders[own & kept] for lower in np.ndindex(*order + 1)}
        kept[own] |= len(derivatives) < model.multiplicities[term]
    if kept.all():
        return None
    return replace(model, owners=model.owners[kept], orders=model.orders[kept])
