"""What was released keeps working. New names, and new optional arguments, may be added freely.

fixtures/released_names*.json are frozen. They list each Python name with its arguments, and each command with its
flags; a later one has what its release added or extended.
"""

import inspect
import json
import re
from importlib import import_module
from operator import attrgetter

import pytest

import irrepcert
from conftest import ROOT
from irrepcert.cli import main

RELEASED = {"python": {}, "commands": {}}
for file in sorted((ROOT / "fixtures").glob("released_names*.json")):
    for part, names in json.loads(file.read_text()).items():
        RELEASED[part] |= names

MATLAB_FUNCTIONS = "certify doctor save Blocks Generators Report Sampler Samples Transversals engine.startReplab"
MATLAB_FUNCTIONS += " decompose repair selftest setup LieAlgebra Permutations Reduction"
MATLAB_MEMBERS = {
    "Blocks": "bases projectors components field complete rep",
    "Report": "verdict reason p blocks decomposition assumptions options samples_needed certified to_json logical",
    "Sampler": "sample draw",
    "Reduction": "report certified bases components dimensions multiplicities types changes error basis projection "
    "reduce expand save logical",
}
MATLAB_OPTIONS = {
    "certify(source, {1}": "epsilon p field components complete projectors image_error source method t delta_conf r_G "
    "explore max_flops seed progress",
    "save('job.mat', source, {1}": "samples field components complete projectors image_error source seed progress",
    "Generators({1}": "order diameter delta q image_error",
    "Samples({1}": "symmetrized image_error",
    "Transversals({{1}}": "image_error",
    "Sampler(@() 1": "image_error",
}


@pytest.mark.parametrize("name", RELEASED["python"])
def test_python_names_and_arguments(name):
    found = attrgetter(name)(irrepcert)
    if not (released := RELEASED["python"][name]):
        return
    now = {each.name: each for each in inspect.signature(found).parameters.values() if each.name != "self"}
    if name == "engines.Host.certify":
        # It passes its other options on.
        now |= {word: each for word, each in inspect.signature(irrepcert.certify).parameters.items() if word not in now}
    for place, argument in enumerate(released.split(", ")):
        prefix, word, default = re.fullmatch(r"(keyword |\**)(\w+)(?:=(.*))?", argument).groups()
        if not prefix:
            assert (list(now)[place], now[word].kind.name) == (word, "POSITIONAL_OR_KEYWORD")
        assert now[word].kind.name.startswith("VAR") == prefix.startswith("*")
        # The default of `version` is the release's own.
        assert default is None or word == "version" or repr(now[word].default) == default
    new = [each for word, each in now.items() if not re.search(rf"\b{word}\b", released)]
    assert all(each.default is not each.empty or each.kind.name.startswith("VAR") for each in new)


def test_public_modules_can_be_imported_by_name():
    assert import_module("irrepcert.walk") is irrepcert.walk
    assert import_module("irrepcert.engines.errors").HostError is irrepcert.HostError


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_commands_and_flags(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert set(RELEASED["commands"][command].split()) <= set(re.findall(r"--[\w-]+", capsys.readouterr().out))


def test_matlab_functions():
    for name in MATLAB_FUNCTIONS.split():
        *packages, stem = name.split(".")
        folder = ROOT.joinpath("matlab_side", "+irrepcert", *(f"+{package}" for package in packages))
        assert (folder / f"{stem}.m").exists() or (folder / f"@{stem}" / f"{stem}.m").exists(), name


@pytest.mark.octave
def test_matlab_members_and_options(run_octave):
    code = ["source = irrepcert.Transversals({{1}});"]
    for name in MATLAB_MEMBERS:
        code.append(f"""
            about = meta.class.fromName('irrepcert.{name}');
            members = [about.PropertyList(:); about.MethodList(:)];
            out.{name} = strjoin(cellfun(@(member) member.Name, members', 'UniformOutput', false));
        """)
    # The error for an unknown option lists the known ones.
    code += [f"out.e{i} = failure(@() irrepcert.{call}, 'unheard', 1));" for i, call in enumerate(MATLAB_OPTIONS)]
    out = run_octave("\n".join(code))
    for key, names in [*MATLAB_MEMBERS.items(), *((f"e{i}", each) for i, each in enumerate(MATLAB_OPTIONS.values()))]:
        assert set(names.split()) <= set(re.findall(r"\w+", out[key])), out[key]
