PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv-lowest
PYTEST_FLAGS ?= -n 2
MPIEXEC ?= $(BIN)/mpiexec -launcher fork -hosts 127.0.0.1 -iface lo

.PHONY: demo test test-lowest lint docs bench

demo: .venv/installed
	$(BIN)/congest sssp topohub:caida/2024-08/7018 --epsilon 0.25 --engine trio --view demo.html
	@echo "Bellman-Ford wins there. Where shortest paths are long, it loses:"
	$(BIN)/congest sssp highway:2048 --epsilon 0.25 --profile fewest-rounds

test: .venv/installed-dev
	$(BIN)/pytest -q $(PYTEST_FLAGS)

test-lowest: $(LOWEST)/installed
	$(LOWEST)/bin/pytest -q $(PYTEST_FLAGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/installed-docs
	rm -rf build/site
	$(BIN)/python docs/site/build.py build/site

bench: .venv/installed-bench
	$(BIN)/python benchmarks/engines.py
	MPIEXEC="$(MPIEXEC)" $(BIN)/python benchmarks/scale.py
	$(BIN)/python benchmarks/responsiveness.py
	$(MPIEXEC) -n 2 $(BIN)/python benchmarks/ranks.py
	$(BIN)/python benchmarks/shortest_paths.py $(GRAPHS)
	$(BIN)/python benchmarks/rounds.py $(GRAPHS)
	$(BIN)/python benchmarks/families.py $(GRAPHS)
	$(BIN)/python benchmarks/stress.py
	$(BIN)/python benchmarks/message_sizes.py
	$(BIN)/python benchmarks/synchronizers.py
	$(BIN)/python benchmarks/variants.py $(GRAPHS)
	$(BIN)/python benchmarks/readers.py
	$(BIN)/python benchmarks/logs.py $(GRAPHS)

.venv/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "congest needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/installed-dev .venv/installed-docs .venv/installed-bench: .venv/installed-%: .venv/installed
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@

$(LOWEST)/installed: pyproject.toml .ci/lowest.py
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python .ci/lowest.py > $(LOWEST)/constraints.txt
	$(LOWEST)/bin/pip install --quiet --disable-pip-version-check --constraint $(LOWEST)/constraints.txt --editable '.[dev,bench]'
	@touch $@
