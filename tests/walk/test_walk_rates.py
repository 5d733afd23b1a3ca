"""A short run of benchmarks/walk_rates.py."""

import runpy

import pytest

from conftest import ROOT

SCENARIOS = runpy.run_path(str(ROOT / "benchmarks" / "walk_rates.py"))["scenarios"](0.05)


@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda each: f"{each.algorithm} {each.name}")
def test_errors_stay_within_their_bound(scenario):
    runs = 20 if scenario.algorithm == 6 and scenario.truth else 150
    assert scenario.allowed(runs) < runs / 2
    assert scenario.errors(runs) <= scenario.allowed(runs)
