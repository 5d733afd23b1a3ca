# Each target does its own set-up. PYTHON is the interpreter that the venv is made from (3.10 or later).
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint docs pictures bench campaign dist octave clean

demo: .venv/installed
	@$(BIN)/irrepcert demo

# Two processes share the tests. Each gets one BLAS thread, because two threaded BLAS jobs slow each other tenfold.
test: octave lint
	OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadfile

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mh_lint --brief matlab_side examples benchmarks fixtures tests

docs: .venv/installed-docs
	rm -rf build/site
	$(BIN)/python docs/scripts/build_site.py build/site
	@echo "The manual is in build/site/index.html"

# The manual's pictures, and the stored outputs of its notebook.
pictures: .venv/installed-dev
	$(BIN)/python docs/scripts/pictures.py
	$(BIN)/python docs/scripts/run_notebook.py docs/tutorial-python.ipynb

bench: octave .venv/installed-dev
	$(BIN)/python benchmarks/run.py $(ROWS)

campaign: .venv/installed-dev
	cd tests && ../$(BIN)/python -m soundness $(CASES)

dist: .venv/installed-dev
	$(BIN)/python tools/dist.py

octave:
	@sh .ci/install-octave

clean:
	rm -rf .venv .mypy_cache .pytest_cache .ruff_cache build dist

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 10) else "irrepcert needs Python 3.10 or later: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	@touch $@ .venv/installed

.venv/installed-docs: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[docs]'
	@touch $@ .venv/installed
