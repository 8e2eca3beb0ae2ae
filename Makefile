PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-fast lint site test-oldest test-rllib test-libraries

demo: .venv/installed
	$(BIN)/python train.py
	$(BIN)/python evaluate.py

test: .venv/installed
	$(BIN)/python -m pytest -n 2 --dist loadfile

test-fast: .venv/installed
	$(BIN)/python -m pytest -n 2 --dist loadfile -m "not slow"

site: .venv/installed
	$(BIN)/mkdocs build --strict

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

test-oldest: .venv-oldest/installed
	RMFS_CACHE_DIR=$(CURDIR)/.venv-oldest/cache .venv-oldest/bin/python -m pytest

test-rllib: .venv-rllib/installed
	.venv-rllib/bin/python -m pytest tests/test_examples.py -k rllib

test-libraries: .venv-libraries/installed
	.venv-libraries/bin/python -m pytest tests/envs/test_other_libraries.py

.venv/installed: WANTED = -c constraints.txt -e ".[dev]"
.venv-oldest/installed: WANTED = -c constraints-oldest.txt -e ".[dev]"
.venv-rllib/installed: WANTED = -c constraints.txt -e . "ray[rllib]" pytest hypothesis
.venv-libraries/installed: WANTED = -c constraints.txt -e . torchrl "minari[create,hdf5]" pytest hypothesis
.venv-jumanji/installed: WANTED = jumanji dm-tree

%/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $*
	$*/bin/python -m pip install --quiet $(WANTED)
	touch $@
