"""Code, arrays, errors and samplers that need no RepLAB, on every kind of host."""

import gc

import numpy as np
import pytest
from engine_support import AWKWARD, KINDS, dense, start, value
from scipy.sparse import csr_array, csr_matrix, issparse

import irrepcert
from irrepcert import HostError, InputError, LimitError, SamplerError

# S3 permutes coordinates: the constants and their complement are irreducible.
PERMUTE = "I3 = eye(3); draw = @() I3(randperm(3), :);"
BASES = [np.ones((3, 1)), np.array([[1.0, 0], [-1, 1], [0, -1]])]


@pytest.fixture(scope="module")
def printed():
    return []


@pytest.fixture(scope="module", params=KINDS)
def host(request, printed):
    with start(request.param, seed=1, timeout=60, output=printed.append) as host:
        yield host


ARRAYS = {
    "1x1": np.array([[2e-16]]),
    "column": np.array([[1.0], [2.0]]),
    "row": np.array([[np.inf, np.nan, 300.0]]),
    "empty": np.zeros((0, 3)),
    "stack": np.arange(24.0).reshape(2, 3, 4),
    "complex": np.array([[1 + 2j, 3], [0, -1j]]),
    "complex with real entries": np.eye(2, dtype=complex),
    "single": np.array([[0.1, 2]], dtype=np.float32),
    "logical": np.array([[True, False]]),
    "complex csr_matrix": csr_matrix(np.array([[0, 1j], [2, 0]])),
    "sparse logical": csr_array(np.eye(3, dtype=bool)),
    "sparse zeros": csr_array((2, 3)),
}


@pytest.mark.parametrize("name", ARRAYS)
def test_an_array_comes_back_as_it_went(host, name):
    host.put("x", ARRAYS[name])
    back = host.get("x")
    assert issparse(back) == issparse(ARRAYS[name])
    np.testing.assert_array_equal(dense(back), dense(ARRAYS[name]), strict=True)


def test_the_host_sees_the_same_entries(host):
    host.put("a", csr_matrix(np.array([[0, 2], [3, 0]])))
    host.put("b", np.array([1j, 5]))
    host.put("c", [[1, 2], [3, 4]])
    assert value(host, "[issparse(a), isa(c, 'double'), c(1, 2)]").tolist() == [[1, 1, 2]]
    assert value(host, "a * b").tolist() == [[10], [3j]]


def test_the_hosts_own_kinds_of_array_come_back(host):
    found = value(host, "{1:3, eye(2), int8(-3), speye(2) > 0, '', {}, {1, 2; 3, 4}}")
    assert [each.tolist() for each in found[:3]] == [[[1, 2, 3]], [[1, 0], [0, 1]], [[-3]]]
    assert (found[2].dtype, found[3].dtype, found[4], found[5]) == (np.int8, bool, "", [])
    assert found[6][0][1].item() == 2


def test_cells_of_any_shape_and_depth_come_back(host):
    rows, column, deep = value(host, "{{'a', 'b', 'c'; 'd', 'e', 'f'}, {'a'; 'b'}, {{{{{{'z'}}}}}}}")
    assert (rows, column, deep) == ([["a", "b", "c"], ["d", "e", "f"]], ["a", "b"], [[[[[["z"]]]]]])


def test_a_list_of_one_matrix_stays_a_list(host):
    host.put("x", [np.eye(2)])
    assert [each.shape for each in host.get("x")] == [(2, 2)]
    host.put("x", [np.eye(2), [csr_array(np.eye(3)), "é"]])
    assert host.get("x")[1][1] == "é"


@pytest.mark.parametrize("text", [AWKWARD + "\n'); exit; % 群", ""])
def test_text_stays_text(host, text):
    host.put("x", text)
    assert host.get("x") == text


@pytest.mark.parametrize("expression", ["@sin", "irrepcert.Sampler(@() 1)", "struct('a', {1, 2})", "{1, @sin}"])
def test_what_cannot_cross_is_refused_and_not_converted(host, expression):
    with pytest.raises(InputError, match="stays on the host"):
        value(host, expression)


@pytest.mark.parametrize(
    ("bad", "error", "message"),
    [
        ({"a": 1}, InputError, "matrix of numbers"),
        (np.array([2**53 + 1]), InputError, "double precision cannot hold"),
        (np.broadcast_to(0.0, (2**14, 2**14)), LimitError, "2 GB"),
        ("\udc80", InputError, "not valid Unicode"),
    ],
    ids=["dict", "integer", "large", "surrogate"],
)
def test_a_refused_put_keeps_the_old_value(host, bad, error, message):
    host.put("x", 7)
    with pytest.raises(error, match=message):
        host.put("x", bad)
    assert host.get("x").item() == 7


@pytest.mark.parametrize("name", ["x; ran = 1", "x'); ran = 1; %", "x\n", "é", "$x", "", "x" * 64, 3])
def test_names_are_never_evaluated(host, name):
    host.run("x = 1; ran = 0;")
    calls = [host.get, host.bases, host.projectors, host.sampler, host.certify, lambda name: host.put(name, 1)]
    for call in calls:
        with pytest.raises(InputError, match="not the name of a variable"):
            call(name)
    assert host.get("ran").item() == 0


def test_the_name_of_a_function_is_not_called(host):
    host.run("clear; kept = 1;")
    with pytest.raises(InputError, match=r"no variable 'exit'\. There are: kept\."):
        host.get("exit")
    with pytest.raises(InputError, match="keyword"):
        host.put("end", 1)


def test_the_workspace_is_the_users_alone(host):
    host.run("clear all")
    host.run(PERMUTE + " irrepcert = 1; request = 2; 42;")
    assert host.certify("draw", BASES)
    assert host.get("ans").item() == 42
    assert value(host, "who") == ["I3", "ans", "draw", "irrepcert", "request"]
    host.run("clear")


def test_code_may_span_lines_and_its_output_is_passed_on(host, printed):
    printed.clear()
    host.run(f"for k = 1:2\n  fprintf('line %d\\n', k); % {AWKWARD}\nend\nlong = [{'1 ' * 5000}];\nfprintf('end')")
    host.run("")
    assert "".join(printed) == "line 1\nline 2\nend"
    assert host.get("long").shape == (1, 5000)


def test_an_error_keeps_its_message_and_identifier(host):
    host.put("text", AWKWARD)
    with pytest.raises(HostError) as caught:
        host.run("before = 1; error('mine:deep:cause', '%s', text); before = 2;")
    assert (caught.value.message, caught.value.identifier) == (AWKWARD, "mine:deep:cause")
    with pytest.raises(HostError, match=r"(?i)parse error|invalid|incomplete"):
        host.run("x = (")
    assert host.get("before").item() == 1


def test_a_script_runs_from_its_folder_whatever_its_name(host, tmp_path):
    folder = tmp_path / AWKWARD
    folder.mkdir()
    (folder / "beside.m").write_text("function y = beside()\ny = 5;\nerror('beside:failed', 'no');\nend\n")
    (folder / "number.txt").write_text("17")
    (folder / f"{AWKWARD}.m").write_text("clear all\nfound = fileread('number.txt');\nlater = @() beside();\n")
    before = value(host, "pwd")
    host.run_script(folder / f"{AWKWARD}.m")
    assert (host.get("found"), value(host, "pwd")) == ("17", before)
    with pytest.raises(HostError, match="beside, line 3") as caught:
        host.run("later();")
    assert caught.value.identifier == "beside:failed"
    with pytest.raises(irrepcert.FileError, match="No such file"):
        host.run_script(folder / "absent.m")


def test_certify_takes_blocks_from_either_side(host):
    host.run(PERMUTE)
    host.put("bases", BASES)
    host.put("pis", [basis @ np.linalg.pinv(basis) for basis in BASES])
    assert host.certify("draw", "bases", complete=True).decomposition.complete
    assert host.certify("draw", projectors="pis")
    assert host.certify("draw", projectors=host.get("pis"), field="C").field == "C"
    assert host.certify("draw", [np.eye(3)]).verdict == "refuted"
    assert host.certify("draw", BASES[:1], complete=True).verdict == "refuted"


def test_certify_passes_on_the_walk_and_its_options(host):
    host.run("draw = @() exp(2i * pi * rand());")
    report = host.certify("draw", [np.eye(1)], method="walk", p=1e-3, walk={"delta_conf": 0.01})
    assert (report.options.method, report.options.walk) == ("walk", {"delta_conf": 0.01})
    assert report.verdict != "refuted"


def test_certify_asks_for_as_many_samples_as_p_needs(host):
    host.run(PERMUTE)
    stages = []
    report = host.certify("draw", BASES, p=1e-40, image_error=0, progress=lambda *stage: stages.append(stage))
    assert report
    assert 0 < report.p <= 1e-40
    assert report.assumptions.images >= 133
    assert report.assumptions.image_error_kind == "given"
    assert stages


@pytest.mark.parametrize(
    "options",
    [{"epsilon": 1}, {"p": 0}, {"source": "all"}, {"image_error": -1}, {"rng": -1}, {"timeout": 0}, {"field": "Q"}],
    ids=lambda options: next(iter(options)),
)
def test_a_bad_option_is_named_before_any_sampling(host, options):
    host.run("draw = @() error('sampled');")
    with pytest.raises(InputError, match=f"^{next(iter(options))} must"):
        host.certify("draw", BASES, **options)


def test_a_misspelt_option_is_named_before_any_sampling(host):
    host.run("draw = @() error('sampled');")
    with pytest.raises(TypeError, match="epsylon"):
        host.certify("draw", BASES, epsylon=1e-3)


def test_a_failing_sampler_gives_no_verdict(host):
    host.run("draw = @() error('broken'); text = 'epsilon';")
    with pytest.raises(SamplerError, match="broken"):
        host.certify("draw", BASES)
    with pytest.raises(InputError, match="holds text"):
        host.certify("text", BASES)


def test_a_sampler_never_repeats_an_image_across_batches(host):
    host.run("phase = @() exp(2i * pi * rand());")
    images = host.sampler("phase").draw(400) + host.sampler("phase").draw(100)
    assert {(image.shape, image.dtype) for image in images} == {((1, 1), np.dtype(complex))}
    assert len({image.item() for image in images}) == 500
    report = irrepcert.certify(host.sampler("phase"), [np.ones((1, 1))])
    assert (report.verdict, report.field) == ("certified", "C")


def test_a_sampler_keeps_sparse_complex_images(host):
    host.run("draw = @() sparse(randperm(4), 1:4, exp(2i * pi * rand(1, 4)));")
    draw = host.sampler("draw")
    assert issparse(draw())
    np.testing.assert_allclose(abs(draw().data), 1)
    assert irrepcert.certify(draw, [np.eye(4)])


def test_a_sampler_fetches_in_batches_and_outlives_its_variable(host):
    host.run("draw = @() 1 + 0 * rand();")
    draw = host.sampler("draw")
    host.run("clear draw")
    calls = []
    evaluate = host._channel.engine.evaluate
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(host._channel.engine, "evaluate", lambda *given: calls.append(evaluate(*given)))
        assert len(draw.draw(300)) == 300
    assert 1 <= len(calls) <= 6
    host.run("clear all")
    with pytest.raises(HostError, match="clear all"):
        draw.draw(1000)


def test_large_samples_come_a_few_at_a_time(host, monkeypatch):
    # Each takes 18 MB, so that four of them pass the 64 MB of one file.
    host.run("draw = @() ones(1500) * rand();")
    draw, calls, evaluate = host.sampler("draw"), [], host._channel.engine.evaluate
    monkeypatch.setattr(host._channel.engine, "evaluate", lambda *given: calls.append(evaluate(*given)))
    assert len({draw()[0, 0] for _ in range(9)}) == 9
    assert len(calls) == 2


def test_the_host_lets_go_of_what_python_has_dropped(host):
    host.run("guard = onCleanup(@() assignin('base', 'freed', 1)); draw = @() numel({guard}); freed = 0;")
    draw = host.sampler("draw")
    host.run("clear draw guard")
    assert host.get("freed").item() == 0
    del draw
    gc.collect()
    assert host.get("freed").item() == 1


def test_rng_repeats_the_samples_and_spares_the_users_stream(host):
    host.run("draw = @() exp(1i * (randn() + 7 * rand())); rng(5); expected = [rand(), randn()]; rng(5);")
    first, again, other = (np.ravel(host.sampler("draw", rng=seed).draw(60)) for seed in (3, 3, 4))
    np.testing.assert_array_equal(first, again)
    assert not set(first) & set(other)
    np.testing.assert_array_equal(value(host, "[rand(), randn()]"), host.get("expected"))


def test_a_script_may_reset_the_path(host):
    host.run("saved = path(); rmpath(fileparts(fileparts(which('irrepcert.certify'))));")
    assert value(host, "1 + 1").item() == 2


def test_a_struct_of_job_variables_may_ask_for_components(host):
    host.run("I3 = eye(3); s = irrepcert.Generators({I3([2 3 1], :), I3([2 1 3], :)}); s.component = 'auto';")
    host.run("b = {ones(3, 1), [1 0; -1 1; 0 -1]};")
    assert host.certify("s", "b").decomposition.components == [1, 2]
    arrays = [np.ones((3, 1)), np.array([[1, 0], [-1, 1], [0, -1]])]
    assert host.certify("s", arrays).decomposition.components == [1, 2]
