PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench

demo: .venv/installed
	$(BIN)/congest sssp topohub:caida/2024-08/7018 --epsilon 0.25 --engine trio --view demo.html
	@echo "Bellman-Ford wins there. Where shortest paths are long, it loses:"
	$(BIN)/congest sssp highway:2048 --epsilon 0.25 --profile fewest-rounds

test: .venv/installed-dev
	$(BIN)/pytest -q -n 2

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed
	$(BIN)/python benchmarks/shortest_paths.py $(GRAPHS)
	$(BIN)/python benchmarks/rounds.py
	$(BIN)/python benchmarks/variants.py $(GRAPHS)
	$(BIN)/python benchmarks/readers.py
	$(BIN)/python benchmarks/logs.py $(GRAPHS)

.venv/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "congest needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@
