# `make demo` and `make test` set up all that they need in .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-all check benchmark

demo: .venv/installed
	$(BIN)/apexgraph demo

test: .venv/installed-dev
	$(BIN)/pytest -m "not slow" $(TESTS)

test-all: .venv/installed-dev
	$(BIN)/pytest $(TESTS)

# mypy cannot follow the mapping of importers/ and cypher/ into the package, so it checks an installed copy.
check: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/lib build/typed
	$(BIN)/pip install --quiet --no-deps --target build/typed .
	cd build/typed && ../../$(BIN)/lint-imports --no-cache --no-logo ../../pyproject.toml
	cd build/typed && ../../$(BIN)/mypy --config-file ../../pyproject.toml --cache-dir ../mypy -p apexgraph

benchmark: .venv/installed-dev
	$(BIN)/python -m benchmarks $(CASES)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --no-compile --editable '.[dev]'
	touch $@ .venv/installed
