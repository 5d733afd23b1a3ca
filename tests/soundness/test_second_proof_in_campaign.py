"""The campaign does reach the second proof, and notices when that errs in either direction."""

import pytest

from irrepcert import check

from .campaign import numbers_of, run_cases

FAMILIES = ["monomial_generators", "averaged_tilt", "many_blocks"]


def _never(*_):
    raise check.UnprovedError


@pytest.mark.parametrize(
    ("name", "replacement", "faults"),
    [
        ("prove", _never, ["does not confirm a certificate"]),
        ("is_near", lambda *_: True, ["confirms a wrong decomposition", "confirms blocks that were tilted"]),
    ],
)
def test_a_broken_second_proof_is_a_fault(name, replacement, faults, monkeypatch):
    monkeypatch.setattr(check, name, replacement)
    found = "\n".join(run_cases(numbers_of(FAMILIES, 0, 30)).faults)
    assert [fault for fault in faults if fault not in found] == []
