"""The MATLAB side with no RepLAB."""

import dataclasses
import os
import re
import shutil
import signal
import sys
import time

import numpy as np
import pytest

import irrepcert
from conftest import ROOT

pytestmark = pytest.mark.octave

S4 = """
I = eye(4); draw = @() I(:, randperm(4));
bases = {ones(4, 1), [1 -1 0 0; 0 1 -1 0; 0 0 1 -1]'};
"""


def test_report_has_the_fields_of_the_python_report(run_octave):
    out = run_octave(
        S4
        + """
        report = irrepcert.certify(draw, bases, 'epsilon', 1e-10, 'P', 1e-20, 'components', {'é', 'b'})
        out.names = properties(report); out.block = report.blocks(2); out.json = double(report.to_json());
        out.p = report.p; out.truth = [report.certified, logical(report), ~report];
        out.labels = isequal(report.decomposition.components, {'é', 'b'});
    """
    )
    assert {field.name for field in dataclasses.fields(irrepcert.Report)} - set(out["names"]) == {"picture"}
    assert set(out["block"]) == {field.name for field in dataclasses.fields(irrepcert.BlockReport)}
    assert (out["block"]["verdict"], out["block"]["dimension"], out["block"]["type"]) == ("certified", 3, "real")
    assert 0 < out["block"]["distance"] < 1e-13
    # 1e-20 takes more samples than are sent at first.
    assert 0 < out["p"] <= 1e-20
    assert list(out["truth"]) == [1, 1, 0]
    assert out["labels"]
    report = irrepcert.Report.from_json(bytes(out["json"].astype(np.uint8)))
    assert str(report) in run_octave.stdout
    assert report.p == out["p"]
    assert "warning" not in run_octave.stderr


def test_a_reducible_block_comes_back_with_its_witness(run_octave):
    out = run_octave(S4 + "r = irrepcert.certify(draw, eye(4)); out.block = r.blocks; out.certified = r.certified;")
    assert out["block"]["verdict"] == "refuted"
    assert not out["certified"]
    witness = out["block"]["witness"].reshape(4, -1)
    mean = np.full((4, 4), 0.25)
    np.testing.assert_allclose(witness @ witness.T, mean if witness.shape[1] == 1 else np.eye(4) - mean, atol=1e-12)


def test_every_kind_of_source_and_matrix(run_octave):
    out = run_octave(
        S4
        + """
        verdict = @(r) sprintf('%s %s %d', r.verdict, r.field, r.p == 0);
        swap = @(a, b) I(:, [1:a - 1, b, a + 1:b - 1, a, b + 1:4]);
        sets = {{I, swap(1, 2), swap(1, 3), swap(1, 4)}, {I, swap(2, 3), swap(2, 4)}, {I, swap(3, 4)}};
        sampler = irrepcert.Sampler(draw); out.drawn = full(sampler()); stored = sampler.draw(30);
        out.sparse = verdict(irrepcert.certify(@() sparse(draw()) > 0, bases));
        out.integer = verdict(irrepcert.certify(@() int8(full(draw())), bases));
        out.stack = verdict(irrepcert.certify(irrepcert.Samples(cat(3, stored{:})), bases));
        out.projectors = verdict(irrepcert.certify(sampler, 'projectors', cat(3, ones(4) / 4, I - 1 / 4)));
        out.transversals = verdict(irrepcert.certify(irrepcert.Transversals(sets), bases));
        generators = irrepcert.Generators({swap(1, 2), I(:, [2:4 1])}, 'order', 24);
        out.generators = verdict(irrepcert.certify(generators, bases));
        out.scalar = verdict(irrepcert.certify(@() exp(2i * pi * rand()), {1}));
        out.walk = verdict(irrepcert.certify(draw, bases, 'method', 'walk', 'p', 1e-3, 'delta_conf', 0.002));
        short = irrepcert.certify(irrepcert.Samples(stored(1:10)), bases); out.short = verdict(short);
        out.needed = short.samples_needed;
    """
    )
    assert sorted(out.pop("drawn").argmax(axis=0)) == [0, 1, 2, 3]
    assert out == {
        **dict.fromkeys(("sparse", "integer", "stack", "projectors", "walk"), "certified R 0"),
        **dict.fromkeys(("transversals", "generators"), "certified R 1"),
        "scalar": "certified C 0",
        "short": "inconclusive R 0",
        "needed": 25,
    }


def test_a_seed_repeats_a_run_and_leaves_the_generator_alone(run_octave):
    out = run_octave(
        S4
        + """
        turn = @(t) [cos(t) -sin(t); sin(t) cos(t)]; before = rand('state');
        json = @(seed) to_json(irrepcert.certify(@() turn(2 * pi * rand()), [1; 1e-3], 'seed', seed));
        out.same = strcmp(json(5), json(5)); out.other = strcmp(json(5), json(6));
        out.kept = isequal(before, rand('state'));
    """
    )
    assert out == {"same": 1, "other": 0, "kept": 1}


ERRORS = {
    "draw, bases, 'epsilom', 1e-8": "irrepcert:option:unknown .*'epsilom'.*epsilon",
    "draw, bases, 'eps', 1e-8": "irrepcert:option:unknown",
    "draw, bases, 'epsilon'": "irrepcert:option:value",
    "draw, bases, 1e-8": "irrepcert:option:name",
    "draw, bases, 'epsilon', 2": "irrepcert:input:invalid epsilon must lie",
    "draw, bases, 'epsilon', '1e-8'": "irrepcert:input:invalid epsilon must be a real number",
    "draw, bases, 'p', NaN": "irrepcert:input:invalid p must be finite",
    "draw, bases, 'image_error', Inf": "irrepcert:input:invalid image_error must be finite",
    "draw, bases, 'field', 'Q'": "irrepcert:input:invalid field",
    "draw, bases, 'seed', -1": "irrepcert:option:value seed",
    "draw, bases, 'source', 'transversals'": "irrepcert:option:value",
    "draw, bases, 'components', [1 2 3]": "irrepcert:input:invalid components has 3 labels",
    "draw": "irrepcert:input:invalid Give the blocks",
    "draw, {}": "irrepcert:input:invalid Give the blocks",
    "draw, {'text'}": "irrepcert:input:invalid bases, matrix 1",
    "draw, ones(4, 2)": "irrepcert:input:invalid .*rank-deficient",
    "draw, [1; NaN; 0; 0]": "irrepcert:input:invalid .*NaN",
    "draw, ones(5, 1)": "irrepcert:input:invalid .*5 rows",
    "{I, I}, bases": "irrepcert:input:invalid The source must be",
    "42": "irrepcert:input:invalid Blocks come from",
    "@() error('%s', '100% broken'), bases": "irrepcert:input:sampler .*100% broken",
    "@() eye(4 + (rand() > 0.5)), ones(4, 1)": "irrepcert:input:(sampler|invalid) .*5x5",
    "@() I(:, [2 3 4 1]), bases": "irrepcert:input:sampler .*not Haar",
    "@() 2 * draw(), bases": "irrepcert:input:(notRepresentation|sampler)",
    "irrepcert.Generators({I}, 'order', 0.5), bases": "irrepcert:input:invalid .*order",
    "draw, bases, 'source', 'generators'": "irrepcert:option:value",
}


def test_errors_have_identifiers_and_name_the_cause(run_octave):
    calls = (f"out.e{i} = failure(@() irrepcert.certify({call}));" for i, call in enumerate(ERRORS))
    out = run_octave(S4 + "\n".join(calls))
    for i, pattern in enumerate(ERRORS.values()):
        assert re.match(pattern, out[f"e{i}"])


def test_help_works_on_everything(run_octave):
    package = ROOT / "matlab_side" / "+irrepcert"
    names = {path.stem for path in (*package.glob("*.m"), *package.glob("@*/*.m"))} - {"Contents"}
    assert {"certify", "Sampler", "Blocks", "Report", "save"} <= names
    names = {name: name for name in names} | {path.stem: f"sdp.{path.stem}" for path in package.glob("+sdp/*.m")}
    out = run_octave("\n".join(f"out.{name} = evalc('help irrepcert.{whole}');" for name, whole in names.items()))
    for name in names:
        assert f"{name.upper()}  " in out[name]


def test_python_is_found_in_a_checkout_with_an_awkward_path(run_octave, tmp_path):
    checkout = tmp_path / "my $checkout 'é'"
    for folder in ("matlab_side", "bridge"):
        shutil.copytree(ROOT / folder, checkout / folder)
    (checkout / ".venv").symlink_to(sys.prefix)
    (tmp_path / "numpy.py").write_text("raise SystemExit('the working folder is on the path')")
    code = (
        S4 + "r = irrepcert.certify(draw, bases); out.verdict = r.verdict; out.left = [getenv('IRREPCERT_FOLDER') '.'];"
    )
    assert run_octave(code, MATLAB_SIDE=checkout / "matlab_side", IRREPCERT_PYTHON="") == {
        "verdict": "certified",
        "left": ".",
    }


def test_a_wrong_python_is_named(run_octave):
    out = run_octave(
        S4 + "out.text = failure(@() irrepcert.certify(draw, bases));", IRREPCERT_PYTHON="/no/such $python"
    )
    assert re.match(r"irrepcert:backend:notFound .*/no/such \$python.*IRREPCERT_PYTHON", out["text"], re.DOTALL)


def test_ctrl_c_leaves_no_file_and_no_verdict(run_octave):
    process = run_octave.start(
        S4
        + """
        slow = @() draw() + 0 * fclose(fopen('sampling', 'w')) * numel(evalc('pause(0.2)'));
        irrepcert.certify(slow, bases)
    """
    )
    deadline = time.monotonic() + 120
    while not (run_octave.folder / "sampling").exists() and time.monotonic() < deadline:
        time.sleep(0.05)
    assert len(list(run_octave.scratch.iterdir())) == 1
    os.killpg(process.pid, signal.SIGINT)
    assert "certified" not in process.communicate(timeout=120)[0]
    assert list(run_octave.scratch.iterdir()) == []


def test_long_work_shows_progress(run_octave):
    run_octave(S4 + "irrepcert.certify(@() draw() + 0 * numel(evalc('pause(0.07)')), bases);")
    assert re.search(r"irrepcert: sampling: \d+/\d+", run_octave.stdout)


def test_save_writes_a_job_that_python_certifies(run_octave):
    out = run_octave(
        S4
        + """
        irrepcert.save('a $job.mat', draw, bases, 'components', [1 2], 'field', 'C', 'samples', 40);
        out.bad = failure(@() irrepcert.save('a $job.mat', @() error('broken'), bases));
        out.folder = failure(@() irrepcert.save('nowhere/job.mat', draw, bases));
    """,
        IRREPCERT_PYTHON="/no/python",
    )
    assert out["bad"].startswith("irrepcert:input:sampler")
    assert out["folder"].startswith("irrepcert:input:file")
    report = irrepcert.load(run_octave.folder / "a $job.mat").certify()
    assert report
    assert (report.field, report.decomposition.complete) == ("C", True)


def test_first_slips_name_the_way_out(run_octave):
    out = run_octave(
        "try, irrepcert.Generators(eye(2), -eye(2)); catch e, out.apart = e.message; end\n"
        "try, irrepcert.certify(struct('injection', 1)); catch e, out.export = e.message; end"
    )
    assert "one cell array" in out["apart"]
    assert "certify(rep, data)" in out["export"]
