"""The array operations that have a quick way, against plain ones."""

import numpy as np
import pytest

from hxdesign.solver import substitution
from hxdesign.solver.arrays import max_by, sum_by


@pytest.mark.parametrize("way", [substitution.substitute, substitution._by_solver])
def test_substitution_solves_a_triangular_system(way, monkeypatch):
    monkeypatch.setattr(substitution, "substitute", way)
    rng = np.random.default_rng(0)
    rows = rng.integers(1, 40, 150)
    columns, weights, term = rng.integers(rows), rng.uniform(-0.5, 0.5, 150), rng.random(40)
    matrix = np.eye(40)
    np.subtract.at(matrix, (rows, columns), weights)
    found = substitution.Substitution(40, rows, columns).solve(term.copy(), weights)
    assert found == pytest.approx(np.linalg.solve(matrix, term), rel=1e-12)


def test_a_product_that_is_gone_or_copies_its_input_gives_way_to_the_public_solver():
    def copying(starts, columns, weights, values):
        values[1:] += weights * values[columns]

    def gone(*_):
        raise AttributeError

    assert {substitution._checked(way) for way in (copying, gone)} == {substitution._by_solver}


@pytest.mark.parametrize("run", [1, 500])
def test_sums_and_maxima_by_label_in_short_and_long_runs(run):
    rng = np.random.default_rng(0)
    labels, values = np.repeat(rng.integers(0, 5, 6000 // run), run), rng.normal(size=6000)
    values[0] = np.nan
    own = [values[labels == label] for label in range(6)]
    assert sum_by(labels, values, 6) == pytest.approx([v.sum() for v in own], nan_ok=True)
    assert sum_by(labels, values > 0, 6).tolist() == [(v > 0).sum() for v in own]
    with np.errstate(invalid="ignore"):
        largest = max_by(labels, values, 6, -9.0)
    assert largest == pytest.approx([v.max(initial=-9) for v in own], nan_ok=True)
