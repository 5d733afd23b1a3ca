"""Damaged, foreign and oversized files end in an input error. IRREPCERT_FUZZ multiplies the number of mutations."""

import bz2
import gzip
import io
import os
import pickle
import struct
import tracemalloc
import warnings
import zipfile
import zlib

import h5py
import numpy as np
import pytest
from scipy.io import savemat
from scipy.sparse import csc_array, save_npz

from irrepcert import FileError, InputError, LimitError
from irrepcert.formats import mat73_process
from irrepcert.jobs.load import load
from job_writers import (
    CYCLE,
    FIXTURES,
    LINE,
    PLANE,
    SWAP,
    WRITERS,
    content,
    direct_report,
    report_of,
    s3_job,
    samples,
    write_mat,
    write_npz,
    write_text,
    write_v73,
)

FUZZ = int(os.environ.get("IRREPCERT_FUZZ", "1"))
TOKENS = [b"-1", b"0", b"1e999", b"99999999999", b"9999999", b"NaN", b"(1,", b"#", b"\n", b"1_0", b"cell", b"\xff"]


def outcome(path, data):
    """The content of a file with these bytes, or None if it is refused."""
    path.write_bytes(data)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", UserWarning)
            return content(load(path, max_gib=0.05))
    except InputError as error:
        message = str(error)
    assert message.isascii()
    assert message.isprintable()
    return None


def small_job(form):
    job = s3_job(samples=samples(3), bases=[LINE, 1j * PLANE], field="C", complete=1, image_error=1e-12)
    if form.startswith("v"):
        job |= {"generators": [csc_array(SWAP), csc_array(1j * CYCLE)], "order": 24, "irrepcert_job": 1}
    return job


def small_file(tmp_path, form):
    if form.startswith(("job_", "workspace")):
        return (FIXTURES / form).read_bytes()
    job = small_job(form)
    if form == "gzip":
        return gzip.compress(write_text(tmp_path / "job", job).read_bytes(), mtime=0)
    return WRITERS[form](tmp_path / "job", job).read_bytes()


def mutated(data, rng, is_text):
    data = bytearray(data)
    for _ in range(rng.integers(1, 4)):
        at, kind = int(rng.integers(len(data))), rng.integers(4)
        if is_text and kind < 3:
            parts = data.split(b" " if kind == 0 else b"\n")
            i, j = rng.integers(len(parts), size=2)
            parts[i : i + 1] = [[TOKENS[j % len(TOKENS)]], [], [parts[j], parts[i]]][kind]
            data = bytearray((b" " if kind == 0 else b"\n").join(parts))
        elif kind == 0:
            data[at & ~3 : (at & ~3) + 4] = struct.pack("<I", rng.choice([0, 1, 5, 14, 2**16, 2**31 - 1, 2**32 - 1]))
        elif kind == 1:
            data[at] = rng.integers(256)
        else:
            data[at] ^= 1 << int(rng.integers(8))
    return bytes(data)


@pytest.mark.parametrize(
    ("form", "count", "has_checksums"),
    [
        ("workspace.txt", 400, False),
        ("text", 300, False),
        ("gzip", 100, True),
        ("v6", 400, False),
        ("v7", 300, True),
        ("job_v1.mat", 100, True),
        ("npz", 200, True),
        ("npz-compressed", 200, True),
        ("v7.3", 3, False),
        ("job_v73.mat", 3, False),
    ],
)
def test_mutations(tmp_path, rng, monkeypatch, form, count, has_checksums):
    monkeypatch.setattr(mat73_process, "_SECONDS", 10)
    data = small_file(tmp_path, form)
    original = outcome(tmp_path / "job", data)
    assert original is not None
    for _ in range(count * FUZZ):
        found = outcome(tmp_path / "job", mutated(data, rng, form in ("text", "workspace.txt")))
        assert not has_checksums or found in (None, original)


@pytest.mark.parametrize(("form", "step"), [("v6", 3), ("v7", 1), ("text", 1), ("gzip", 1), ("npz", 7), ("v7.3", 6001)])
def test_a_cut_never_changes_a_value(tmp_path, form, step):
    """Only a cut between two variables goes unseen, and leaves the job that was saved without the later ones."""
    data, job = small_file(tmp_path, form), small_job(form)
    allowed = [None]
    if form in ("v6", "v7", "text"):
        starts = [dict(list(job.items())[:count]) for count in range(2, len(job) + 1)]
        allowed += [content(load(WRITERS[form](tmp_path / "job", start))) for start in starts]
    found = [outcome(tmp_path / "job", data[:length]) for length in range(0, len(data), step)]
    assert all(each in allowed for each in found)
    assert sum(each is not None for each in found) < len(data) / 50


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (" -1 1\n", " -1 1,5\n", r"variable bases: .*'1,5' is not a number.*line \d+"),
        (" -1 1\n", " -1 1_0\n", "'1_0' is not a number"),
        (" -1 1\n 0 -2", " -1 1 0\n -2", "does not have the 2 columns"),
        (" -1 1\n", "", "holds 4 of the 6 numbers"),
        (" -1 1\n", " -1 1\n 1 1\n", "more than the 6 numbers"),
        ("cell\n# rows: 1\n# columns: 2", "cell\n# rows: 1\n# columns: 1", "more entries than it declares"),
        ("cell\n# rows: 1\n# columns: 2", "cell\n# rows: 1\n# columns: 3", "fewer entries than it declares"),
        ("# name: field\n", "", "'# type:'"),
    ],
)
def test_damaged_text(tmp_path, old, new, message):
    path = write_text(tmp_path / "job", s3_job())
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(FileError, match=message):
        load(path)


def written(write, *arguments, **options):
    file = io.BytesIO()
    write(file, *arguments, **options)
    return file.getvalue()


def zipped(file, members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file, "a", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "the file is empty"),
        (b"MATLAB 5.0 MAT-file", "truncated"),
        (b"samples = {eye(3)};\n", r"not a MAT file.*save\('job.mat', '-v7'\)"),
        (b'{"format": "irrepcert-report"}', "JSON"),
        (pickle.dumps({"bases": 1}), "pickle.*numpy.savez"),
        (bz2.compress(b"x"), "bzip2"),
        (written(np.save, PLANE), r"\.npy.*numpy.savez"),
        (written(np.savetxt, PLANE), "-ascii"),
        (written(savemat, {"bases": PLANE}, format="4"), "version 4"),
        (written(save_npz, csc_array(PLANE)), "save_npz"),
        (written(zipped, {"job.mat": "x"}), "zip archive.*unpack"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_formats_are_named(tmp_path, data, message):
    (tmp_path / "job").write_bytes(data)
    with pytest.raises(FileError, match=message):
        load(tmp_path / "job")


@pytest.mark.parametrize("method", [b"\0", b"\5"])
def test_a_damaged_zip_directory_hides_no_variable(tmp_path, method):
    data = bytearray(write_npz(tmp_path / "job", s3_job()).read_bytes())
    entry = data.rindex(b"PK\1\2")
    data[entry + 10 : entry + 11] = method
    data[entry + 46 : entry + 51] = b"fiend"
    (tmp_path / "job").write_bytes(data)
    with pytest.raises(FileError, match="damaged"):
        load(tmp_path / "job")


class MakesFolder:
    def __init__(self, path):
        self.path = str(path)

    def __reduce__(self):
        return os.mkdir, (self.path,)


def test_pickles_are_never_loaded(tmp_path):
    objects = np.array([MakesFolder(tmp_path / "made")])
    assert report_of(write_npz(tmp_path / "job", s3_job(other=objects))) == direct_report(s3_job())
    with pytest.raises(FileError, match=r"variable bases: it holds pickled objects.*bases_0"):
        load(write_npz(tmp_path / "job", s3_job(bases=objects)))
    assert not (tmp_path / "made").exists()


def oversized(path, form, name, shape):
    """A job with a variable that declares this shape and holds next to nothing."""
    WRITERS[form](path, s3_job(**{name: None}))
    if form == "text":
        sizes = " ".join(map(str, shape))
        path.write_text(path.read_text() + f"# name: {name}\n# type: matrix\n# ndims: 3\n {sizes}\n 1\n\n\n")
    elif form == "npz":
        header = written(np.lib.format.write_array_header_1_0, {"descr": "<f8", "fortran_order": False, "shape": shape})
        zipped(path, {f"{name}.npy": header})
    elif form == "v7.3":
        with h5py.File(path, "r+") as file:
            file.create_dataset(name, shape, "f8", chunks=(1, 1, 1)).attrs["MATLAB_class"] = np.bytes_("double")
    else:
        variable = written(savemat, {name: np.ones((2, 3, 5))})[128:]
        packed = zlib.compress(variable.replace(struct.pack("<3i", 2, 3, 5), struct.pack("<3i", *shape)))
        path.write_bytes(path.read_bytes() + struct.pack("<II", 15, len(packed)) + packed)
    return path


def peak_of_refusal(path, error, message, **options):
    tracemalloc.start()
    try:
        with pytest.raises(error, match=message):
            load(path, **options)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("form", ["v7", "v7.3", "text", "npz"])
def test_declared_shapes_are_refused_before_allocating(tmp_path, form):
    path, huge = tmp_path / "job", (10**5, 10**5, 10**3)
    assert peak_of_refusal(oversized(path, form, "samples", huge), LimitError, "variable samples: .*GiB") < 2**23
    assert peak_of_refusal(oversized(path, form, "samples", (900, 900, 90)), FileError, "samples: .*damaged") < 2**23
    assert report_of(oversized(path, form, "unrelated", huge)) == direct_report(s3_job())


@pytest.mark.parametrize("form", ["v7", "npz-compressed", "gzip"])
def test_files_that_unpack_past_the_limit(tmp_path, form):
    path = tmp_path / "job"
    if form == "gzip":
        path.write_bytes(gzip.compress(bytes(2**25), 1))
    else:
        WRITERS[form](path, s3_job(samples=np.zeros((2**11, 2**11))))
    assert peak_of_refusal(path, LimitError, "the limit is 0.001 GiB.*--max-gib", max_gib=0.001) < 2**23


def test_a_large_sparse_basis_is_never_made_dense(tmp_path):
    identity = csc_array((np.ones(10**5), np.arange(10**5), np.arange(10**5 + 1)))
    job = load(write_mat(tmp_path / "job", {"samples": identity, "bases": identity}, compress=False))
    with pytest.raises(LimitError, match="100,000 rows as dense ones needs about"):
        job.certify()


@pytest.mark.parametrize("form", ["v6", "v7.3", "text"])
def test_deep_cells(tmp_path, form):
    with pytest.raises(LimitError, match="variable bases: its cells are nested more than 4 deep"):
        load(WRITERS[form](tmp_path / "job", s3_job(samples=samples(1), bases=[[[[[LINE]]]]])))


def test_unrelated_text_may_be_nested_at_any_depth(tmp_path):
    path = write_text(tmp_path / "job", s3_job())
    nested = "# type: cell\n# rows: 1\n# columns: 1\n# name: <cell-element>\n" * 5000
    path.write_text(f"# name: deep\n{nested}# type: something new\n?\n\n\n{path.read_text()}")
    assert report_of(path) == direct_report(s3_job())


@pytest.mark.parametrize("way", ["link", "storage", "virtual"])
def test_version_73_reads_no_other_file(tmp_path, way):
    other, raw = write_v73(tmp_path / "other", {"bases": PLANE}), tmp_path / "raw"
    raw.write_bytes(PLANE.T.tobytes())
    path = write_v73(tmp_path / "job", s3_job(samples=samples(1), bases=None, component=None))
    with h5py.File(path, "r+") as file:
        if way == "link":
            file["bases"] = h5py.ExternalLink(str(other), "bases")
        else:
            layout = h5py.VirtualLayout((2, 3), "f8")
            layout[:] = h5py.VirtualSource(str(other), "bases", (2, 3))
            if way == "virtual":
                file.create_virtual_dataset("bases", layout)
            else:
                file.create_dataset("bases", (2, 3), "f8", external=[(str(raw), 0, 48)])
            file["bases"].attrs["MATLAB_class"] = np.bytes_("double")
    with pytest.raises(FileError, match="variable bases: it refers to data elsewhere"):
        load(path)


@pytest.mark.parametrize(
    ("child", "message"),
    [("import os; os._exit(139)", "HDF5 library stopped"), ("import time; time.sleep(99)", "did not read it in")],
)
def test_a_crash_or_a_hang_of_hdf5_is_an_input_error(monkeypatch, child, message):
    monkeypatch.setattr(mat73_process, "_CHILD", child)
    monkeypatch.setattr(mat73_process, "_SECONDS", 0 if "sleep" in child else 60)
    with pytest.raises(InputError, match=message):
        load(FIXTURES / "job_v73.mat")
