"""The report as a value, as text, as JSON and as a picture."""

import json
import math
import pickle
import subprocess
import sys

import numpy as np
import pytest

import cases
import irrepcert
from conftest import ROOT
from irrepcert import Report, certify
from irrepcert.cli import main
from irrepcert.numerics.printed import bound


@pytest.fixture
def mixed(rng):
    """One block certified, one reducible and one tilted."""
    case = cases.direct_sum(cases.su2(), ["spin 1", "spin 1/2", "spin 1/2", "spin 2"], "C", rng)
    a, b, c, d = case.bases
    return certify(
        case.sampler(rng), [a, np.hstack([b, c]), cases.tilted(d, a, 1e-4, rng)], components=["<a>", 2, "$"], rng=5
    )


def test_only_certified_is_truthy(mixed):
    assert [bool(block) for block in mixed.blocks] == [True, False, False]
    assert not mixed
    assert not mixed.decomposition
    assert [bool(verdict) for verdict in irrepcert.Verdict] == [True, False, False]


def test_the_table_has_a_row_per_block_and_the_reasons(mixed):
    lines = str(mixed).splitlines()
    assert lines[0].startswith("refuted: 1 of 3 blocks certified over C")
    rows = [line.split() for line in lines[3:6]]
    assert [(row[0], row[2], row[-1]) for row in rows] == [
        ("1", "3", "certified"),
        ("2", "4", "refuted"),
        ("3", "5", "refuted"),
    ]
    assert all(float(row[3]) >= block.distance for row, block in zip(rows, mixed.blocks, strict=True))
    assert all(
        words in str(mixed) for words in ("Block 2: irreducibility", "Block 3: invariance", "Haar-random", "estimated")
    )
    html = mixed._repr_html_()
    assert html.count("<tr>") == 4
    assert "&lt;a&gt;" in html


def test_printed_bounds_are_rounded_up():
    assert [bound(x) for x in (1.01e-9, 1e-7, 9.99e-3, 0, np.inf)] == ["1.1e-09", "1.0e-07", "1.0e-02", "0", "none"]


def test_json_and_pickle_keep_everything(mixed):
    data = json.loads(mixed.to_json(), parse_constant=pytest.fail)
    assert (data["format_version"], data["options"]["seed"], data["version"]) == (3, 5, irrepcert.__version__)
    for copy in (Report.from_json(mixed.to_json()), pickle.loads(pickle.dumps(mixed))):
        assert copy == mixed
        np.testing.assert_array_equal(copy.blocks[1].witness, mixed.blocks[1].witness)


def test_a_bound_that_does_not_exist_survives_json():
    report = certify(irrepcert.Samples([np.eye(2)], symmetrized=True), [np.eye(2)])
    assert Report.from_json(report.to_json()).blocks[0].distance == np.inf


def holds(new, old):
    """Whether everything in the old data is in the new."""
    if isinstance(old, dict):
        return all(holds(new[key], value) for key, value in old.items())
    return all(holds(*pair) for pair in zip(new, old, strict=True)) if isinstance(old, list) else new == old


def test_a_report_of_format_version_3_opens_whole():
    """S3 on 800 copies of its three points, which each hold one line and one plane."""
    text = (ROOT / "fixtures" / "report_v3.json").read_text()
    report = Report.from_json(text)
    assert [block.dimension for block in report.blocks] == [1] * 800 + [2] * 800
    assert report.decomposition.components == [1] * 800 + [2] * 800
    assert np.allclose([irrep.characters for irrep in report.irreps], [[1, 1], [-1, 0]])
    assert holds(json.loads(report.to_json()) | {"format_version": 3}, json.loads(text))


def test_a_report_of_format_version_2_opens_whole():
    text = (ROOT / "fixtures" / "report_v2.json").read_text()
    report = Report.from_json(text)
    assert report.assumptions.order == math.factorial(25)
    assert holds(json.loads(report.to_json()) | {"format_version": 2}, json.loads(text))


def test_a_report_of_format_version_1_opens_whole():
    text = (ROOT / "fixtures" / "report_v1.json").read_text()
    old, new = json.loads(text), json.loads(Report.from_json(text).to_json())
    assert new["assumptions"]["unproved"][0] == old["assumptions"]["promise"]
    assert holds(new | {"format_version": 1}, old)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format_version": 4}, "Upgrade"),
        ({"format": "x"}, "not an irrepcert"),
        ({"blocks": [{}]}, "lacks"),
        ({"verdict": "certified"}, "does not follow"),
    ],
)
def test_a_damaged_report_is_refused(mixed, change, words):
    with pytest.raises(irrepcert.FileError, match=words):
        Report.from_json(json.dumps(json.loads(mixed.to_json()) | change))


def test_the_recorded_seed_repeats_the_run(rng):
    case = cases.direct_sum(cases.symmetric(4), ["standard"] * 2, "R", rng)
    source = case.source("transversals", rng)
    first = certify(source, [np.eye(6)])
    assert certify(source, [np.eye(6)], rng=first.options.seed).to_json() == first.to_json()


def test_progress_reaches_the_end_of_each_stage(rng):
    calls = []
    certify(lambda: cases.haar_unitary(rng, 3, "C"), [np.eye(3)], progress=lambda *call: calls.append(call))
    assert [call for call in calls if call[1] == call[2]] == [
        ("testing invariance", 25, 25),
        ("testing irreducibility", 1, 1),
    ]


def test_progress_never_goes_back_within_a_stage(rng):
    case, calls = cases.direct_sum(cases.symmetric(4), ["standard", "sign", "trivial", "standard"], "R", rng), []
    bases = [np.hstack(case.bases[:2]), *case.bases[2:]]
    certify(case.source("transversals", rng), bases, progress=lambda *call: calls.append(call))
    for stage in ("testing irreducibility", "examining the other blocks"):
        counts, totals = zip(*(call[1:] for call in calls if call[0] == stage), strict=True)
        assert list(counts) == sorted(counts)
        assert set(totals) == {counts[-1]}


def test_the_picture_shows_the_leak(mixed, tmp_path):
    distances, structure = mixed.plot(tmp_path / "report.png").axes[:2]
    assert (tmp_path / "report.png").read_bytes().startswith(b"\x89PNG")
    heights = [y for _, y in sorted(tuple(point) for points in distances.collections for point in points.get_offsets())]
    assert heights == [block.distance for block in mixed.blocks]
    shown = structure.images[0].get_array()
    assert 1e-6 < shown[:3, 7:].max() < 1e-3
    assert shown[:3, 3:7].max() < 1e-12
    assert len(Report.from_json(mixed.to_json()).plot().axes) == 1
    with pytest.raises(irrepcert.InputError, match="png"):
        mixed.plot(tmp_path / "report.docx")


def test_the_picture_outlines_blocks_and_components():
    e, s3 = np.eye(4), irrepcert.Permutations([[1, 0, 2, 3], [1, 2, 0, 3]])
    plane = np.array([[1, 0], [-1, 1], [0, -1], [0, 1e-3]])
    report = irrepcert.certify(s3, [e[:, 3:], plane, 1 - e[:, 3:]], components=["a", "b", "a"])
    axes = report.plot().axes[1]
    corners = {line.get_label(): line.get_xdata().reshape(-1, 6)[:, :2].tolist() for line in axes.lines}
    assert corners == {"component": [[0, 2], [2, 4]], "certified block": [[0, 1], [1, 2]], "refuted block": [[2, 4]]}
    assert [label.get_text() for label in axes.get_xticklabels()] == ["1", "3", "2"]
    ((column, row),) = axes.collections[0].get_offsets()
    assert row < 1 < 2 < column


def test_plot_from_the_command_line(tmp_path):
    assert (
        main(["certify", str(ROOT / "fixtures" / "replab" / "Q8_regular_R.mat"), "--plot", str(tmp_path / "q8.svg")])
        == 0
    )
    assert "<svg" in (tmp_path / "q8.svg").read_text()


def test_the_demo_and_the_matlab_path(capsys):
    assert main(["demo"]) == 0
    printed = capsys.readouterr().out
    assert printed.index("certified: 7 of 7") < printed.index("refuted: 4 of 6")
    assert main(["matlab-path"]) == 0
    assert capsys.readouterr().out.strip() == str(ROOT / "matlab_side")


def test_importing_loads_nothing_optional():
    code = "import sys, irrepcert; print(*{'scipy', 'h5py', 'oct2py', 'matlab', 'matplotlib'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"


@pytest.mark.parametrize(
    ("name", "dimensions", "types"),
    [
        ("Q8_regular_R", [1, 1, 1, 1, 4], {"real", "quaternionic"}),
        ("S4_standard2_R", [1, 2, 3, 3], {"real"}),
        ("U2_tensor2_C", [1, 3], {None}),
    ],
)
def test_jobs_saved_from_replab(name, dimensions, types):
    report = irrepcert.load(ROOT / "fixtures" / "replab" / f"{name}.mat").certify()
    assert report
    assert report.decomposition.complete
    assert sorted(block.dimension for block in report.blocks) == dimensions
    assert {block.type for block in report.blocks} == types
