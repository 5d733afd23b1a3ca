# This workflow has never run. No job has RepLAB, so the tests that need it skip.
name: test

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

jobs:
  all-tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: .ci/run

  # The tests of the hosts and of the manual use POSIX shells and signals.
  # On Windows, irrepcert.selftest takes their place.
  python-alone:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, python: "3.10" }
          - { os: windows-latest, python: "3.12" }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    env:
      PYTHONUTF8: "1"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install ".[check,plot]" pytest mpmath
      - run: irrepcert demo
      - run: >-
          python -m pytest --ignore tests/hosts --ignore tests/matlab_side
          --ignore tests/test_manual.py --ignore tests/test_site.py --ignore tests/test_tutorial.py

  dist:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: make dist
      - uses: actions/upload-artifact@v4
        with:
          name: dist
          path: dist

  octave-on-windows:
    needs: dist
    runs-on: windows-latest
    timeout-minutes: 30
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: dist
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: choco install octave.portable --no-progress -y
      - run: >-
          octave-cli --eval "file = glob('*-octave.tar.gz'); pkg('install', file{1}); pkg load irrepcert;
          assert(irrepcert.setup); irrepcert.selftest"

  # MathWorks licenses these runs for public repositories. A private one needs the secret MLM_LICENSE_TOKEN.
  matlab:
    needs: dist
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        release: [latest]
        include:
          - { os: windows-latest, release: R2022b }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    env:
      MLM_LICENSE_TOKEN: ${{ secrets.MLM_LICENSE_TOKEN }}
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: dist
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: matlab-actions/setup-matlab@v2
        with:
          release: ${{ matrix.release }}
      - uses: matlab-actions/run-command@v2
        with:
          command: >-
            file = dir('*-matlab.zip'); unzip(file.name); addpath(fullfile(pwd, erase(file.name, '-matlab.zip')));
            assert(irrepcert.setup); irrepcert.selftest
