# `make demo` and `make test` set up all that they need in .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-faults test-all test-lowest installed-copy check docs validation benchmark

demo: .venv/installed
	$(BIN)/apexgraph demo

test: .venv/installed-dev
	$(BIN)/pytest -m "not slow" $(TESTS)

# The slow tests. Most of them kill, starve, restore or outwait a server.
test-faults: .venv/installed-dev
	$(BIN)/pytest -m slow

test-all: .venv/installed-dev
	$(BIN)/pytest $(TESTS)

# The tests again, with the oldest version of each dependency that pyproject.toml allows.
LOWEST := build/lowest
test-lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/pip install --quiet uv
	$(LOWEST)/bin/uv pip compile --quiet --python $(LOWEST) --resolution lowest-direct --only-binary :all: \
		--output-file $(LOWEST)/versions.txt pyproject.toml
	$(LOWEST)/bin/uv pip install --quiet --python $(LOWEST) --constraint $(LOWEST)/versions.txt --editable '.[dev]'
	$(LOWEST)/bin/pytest -m "not slow" $(TESTS)

# Tools that read the source cannot follow the mapping of importers/ and cypher/ into the package.
installed-copy: .venv/installed-dev
	rm -rf build/lib build/typed
	$(BIN)/pip install --quiet --no-deps --target build/typed .

check: installed-copy
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	cd build/typed && ../../$(BIN)/lint-imports --no-cache --no-logo ../../pyproject.toml
	cd build/typed && ../../$(BIN)/mypy --config-file ../../pyproject.toml --cache-dir ../mypy -p apexgraph

docs: installed-copy
	$(BIN)/mkdocs build --strict

validation: .venv/installed-dev
	$(BIN)/python -m benchmarks.validation

benchmark: .venv/installed-dev
	$(BIN)/python -m benchmarks $(CASES)

$(BIN)/python:
	$(PYTHON) -m venv .venv

# Python compiles the few modules that are used when it first needs them. All of them would take 300 MB.
.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --no-compile --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --no-compile --editable '.[dev]'
	touch $@ .venv/installed
