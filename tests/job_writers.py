"""Jobs whose truth is known, and writers for them that share no code with the readers."""

import json
import subprocess

import h5py
import numpy as np
from scipy.io import savemat
from scipy.sparse import csc_array, issparse

import irrepcert
from cases import permutation_matrix
from conftest import OCTAVE, ROOT
from irrepcert.cli import main
from irrepcert.jobs.load import load

FIXTURES = ROOT / "fixtures" / "files"

# S3 permutes three coordinates. The line of ones and the plane of sum zero are irreducible and inequivalent.
EYE, SWAP, CYCLE = np.eye(3), permutation_matrix([1, 0, 2]), permutation_matrix([1, 2, 0])
LINE, PLANE = np.ones((3, 1)), np.array([[1.0, 1], [-1, 1], [0, -2]])


def samples(count=100):
    rng = np.random.default_rng(3)
    return [permutation_matrix(rng.permutation(3)) for _ in range(count)]


def s3_job(**changes):
    """Lists stand for cells. None removes a variable."""
    job = {"samples": samples(), "bases": [LINE, PLANE], "component": np.array([1.0, 2.0]), "field": "R"} | changes
    return {name: value for name, value in job.items() if value is not None}


def cell(entries, shape=(1, -1)):
    result = np.empty(len(entries), object)
    for i, entry in enumerate(entries):
        result[i] = cell(entry) if isinstance(entry, list) else entry
    return result.reshape(shape) if entries else result.reshape(0, 0)


def write_mat(path, job, compress=True):
    variables = {name: cell(value) if isinstance(value, list) else value for name, value in job.items()}
    savemat(path, variables, do_compression=compress, appendmat=False)
    return path


def _numbered(name, value):
    if not isinstance(value, list):
        return {name: value}
    return {key: item for i, entry in enumerate(value) for key, item in _numbered(f"{name}_{i}", entry).items()}


def write_npz(path, job, save=np.savez):
    with path.open("wb") as file:
        save(file, **{key: item for name, value in job.items() for key, item in _numbered(name, value).items()})
    return path


def _number(value):
    return f"({value.real:.17g},{value.imag:.17g})" if np.iscomplexobj(value) else f"{value:.17g}"


def _text(name, value):
    if isinstance(value, str):
        body = f"string\n# elements: 1\n# length: {len(value)}\n{value}\n"
    elif isinstance(value, list):
        body = f"cell\n# rows: 1\n# columns: {len(value)}\n" + "".join(_text("<cell-element>", v) for v in value)
    else:
        value = np.atleast_2d(value)
        body = ("float " if value.real.dtype == np.float32 else "") + ("complex " if np.iscomplexobj(value) else "")
        body += f"matrix\n# rows: {value.shape[0]}\n# columns: {value.shape[1]}\n"
        body += "".join(" " + " ".join(map(_number, row)) + "\n" for row in value)
    return f"# name: {name}\n# type: {body}\n\n"


def write_text(path, job):
    path.write_bytes(("# Created by Octave\n" + "".join(_text(*item) for item in job.items())).encode())
    return path


def _stored(array):
    if array.dtype.kind != "c":
        return array.T
    pairs = np.empty(array.shape, [("real", array.real.dtype), ("imag", array.real.dtype)])
    pairs["real"], pairs["imag"] = array.real, array.imag
    return pairs.T


def _node(group, name, value):
    kind = "double"
    if isinstance(value, list):
        refs = group.file.require_group("#refs#")
        entries = [_node(refs, f"{name}_{i}", entry).ref for i, entry in enumerate(value)]
        node, kind = group.create_dataset(name, data=np.array(entries, h5py.ref_dtype)[:, None]), "cell"
    elif isinstance(value, str):
        node, kind = group.create_dataset(name, data=np.array([[ord(c)] for c in value], np.uint16)), "char"
    elif issparse(value):
        node, value = group.create_group(name), csc_array(value)
        node.attrs["MATLAB_sparse"] = np.uint64(value.shape[0])
        node["data"], node["ir"], node["jc"] = _stored(value.data), np.uint64(value.indices), np.uint64(value.indptr)
    else:
        value = np.atleast_2d(value) * 1.0
        node = group.create_dataset(name, data=_stored(value))
        kind = "single" if value.real.dtype == np.float32 else kind
    node.attrs["MATLAB_class"] = np.bytes_(kind)
    return node


def write_v73(path, job):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in job.items():
            _node(file, name, value)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    return path


WRITERS = {
    "v7": write_mat,
    "v6": lambda path, job: write_mat(path, job, compress=False),
    "v7.3": write_v73,
    "text": write_text,
    "npz": write_npz,
    "npz-compressed": lambda path, job: write_npz(path, job, np.savez_compressed),
}


def octave(folder, script):
    """Run Octave code in this folder."""
    (folder / "script.m").write_text(script)
    done = subprocess.run([OCTAVE, "--norc", "--quiet", "script.m"], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def summary(report):
    """The whole report but for the hash of the input."""
    return json.loads(report.to_json()) | {"input_sha256": None}


def report_of(*paths, **options):
    return summary(load(*paths, **options).certify(rng=1))


def direct_report(job):
    """The report on the same data, passed with no file."""
    source = irrepcert.Samples([np.asfortranarray(image) for image in job["samples"]])
    bases = [np.asfortranarray(basis) for basis in job["bases"]]
    return summary(irrepcert.certify(source, bases, field=job.get("field"), components=job["component"], rng=1))


def command(capsys, *arguments):
    """(status, output, errors) of `irrepcert certify`."""
    status = main(["certify", "--quiet", *map(str, arguments)])
    return status, *capsys.readouterr()


def content(job):
    """All that a loaded job says, in a form to compare."""
    sources = [
        (each.kind, each.promise, each.image_error, getattr(each, "symmetrized", None), getattr(each, "parts", None))
        for each in job.source.sources
    ]
    relations = job.source.relations
    images = [image for each in job.source.sources for image in each.stored()] + job.source.checks
    images += relations.images if relations else []
    return {
        "sources": sources,
        "images": [image.dense().tolist() for image in images],
        "equations": relations and relations.equations,
        "bases": job.bases and [(each.toarray() if issparse(each) else each).tolist() for each in job.bases],
        "settings": (job.field, job.components, job.complete),
    }
