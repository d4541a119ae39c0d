PYTHON ?= python3
BIN := .venv/bin
# One test process a core. Whole files go to each, since their tests share servers and solves.
PYTEST := $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

# uv installs several times faster than pip. Where it is missing, pip fetches it into .venv. Where it fails, as with
# a mirror that only pip is set up for, pip does the work. `make run UV=false` asks for pip.
UV ?= $(shell uv --version >/dev/null 2>&1 && echo uv || echo .venv/uv/bin/uv)
OWN_PIP := $(BIN)/python -m ensurepip >/dev/null && $(BIN)/python -m pip
FETCH_UV := install --quiet --upgrade --target .venv/uv uv
PACKAGES := --quiet pip -r requirements.txt -e
install = $(UV) pip install --python $(BIN)/python $(PACKAGES) "$(1)" || { $(OWN_PIP) install $(PACKAGES) "$(1)"; }

.PHONY: run test test-all lint benchmarks

run: .venv/run.ok
	$(BIN)/streamlit run app.py $(ARGS)

test: .venv/dev.ok
	$(PYTEST) -m "not slow" $(ARGS)

test-all: .venv/dev.ok
	$(PYTEST) $(ARGS)

lint: .venv/dev.ok
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmarks: .venv/benchmarks.ok
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv --without-pip .venv

.venv/run.ok: pyproject.toml requirements.txt | $(BIN)/python
	$(if $(filter .venv/%,$(UV)),-$(PYTHON) -m pip $(FETCH_UV) 2>/dev/null || { $(OWN_PIP) $(FETCH_UV); })
	$(call install,.)
	touch $@

.venv/dev.ok: .venv/run.ok
	$(call install,.[dev])
	touch $@

.venv/benchmarks.ok: .venv/dev.ok
	$(call install,.[benchmarks])
	touch $@
