PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint benchmarks

run: .venv/run.ok
	$(BIN)/streamlit run app.py

test: .venv/dev.ok
	$(BIN)/python -m pytest

lint: .venv/dev.ok
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmarks: .venv/dev.ok
	$(BIN)/python -m benchmarks

.venv/run.ok: pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	touch $@

.venv/dev.ok: .venv/run.ok
	$(BIN)/python -m pip install --quiet -r requirements.txt -e ".[dev]"
	touch $@
