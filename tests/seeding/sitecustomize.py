"""Python runs this at its start, in each process that a test starts. See `seed_everything` in conftest.py."""

import os
import random
import secrets

if folder := os.environ.get("IRREPCERT_TEST_COUNTS"):
    # The length of the file counts the processes, so that each has a stream of its own.
    with open(os.path.join(folder, "python"), "ab") as file:
        file.write(b".")
        number = file.tell()
    # NumPy, which is not imported yet, takes the seeds that it is not given from here too.
    secrets.randbits = random.Random(f"{os.environ['IRREPCERT_TEST_KEY']} {number}").getrandbits
