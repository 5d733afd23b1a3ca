"""Calls RepCert, from REPCERT_PATH, as its own benchmark does."""

import contextlib
import importlib
import io
import os
import sys

import numpy as np


def repcert(images, bases, p):
    """RepCert's answer on each block, with its standard parameters."""
    sys.dont_write_bytecode = True
    sys.path.insert(0, os.path.expanduser(os.environ["REPCERT_PATH"]))
    names = ("Classes.RepClass", "Tools.lin", "InvarianceCertificate", "IrreducibilityCertificate")
    classes, algebra, invariance, irreducibility = (importlib.import_module(f"Certificates.{name}") for name in names)
    elements = [classes.group_element(name=str(i)) for i in range(len(images))]
    whole = classes.rep_by_generators(len(images[0]), elements, images)
    answers = []
    with contextlib.redirect_stdout(io.StringIO()):
        for basis in bases:
            rows = np.linalg.qr(basis)[0].T
            invariant = invariance.inv_cert(whole, algebra.toproj(rows), 1e-8, p, 2 * len(rows) * 2.0**-52, "promise")
            part = classes.rep_by_generators(len(rows), elements, [algebra.restrict(image, rows) for image in images])
            answers.append(bool(invariant and irreducibility.irr_cert(part, 1e-8, p, 2 * p, "promise")))
    return answers
