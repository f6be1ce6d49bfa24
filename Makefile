# `make demo` and `make test` do all of their own set-up. PYTHON picks the interpreter, and VENV its environment.
PYTHON ?= python3
VENV ?= .venv
# NUTS draws differ between processors. Another SEED_SHIFT gives every sampler other draws, as another processor would.
SEED_SHIFT ?= 0
BIN := $(VENV)/bin

.PHONY: demo test test-slow lint docs benchmark clean

demo: $(VENV)/.installed
	$(BIN)/bayes-ur compare nelson-plosser --column real_gnp --trend ct --seed 1 --plot real_gnp.png
	@echo "The plot is in real_gnp.png."

# Each process takes a run of whole files, and the one that ends first takes over part of what another has left.
test: $(VENV)/.installed-dev
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist worksteal --seed-shift $(SEED_SHIFT)

test-slow: $(VENV)/.installed-dev
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist loadfile --seed-shift $(SEED_SHIFT) -m slow $(TESTS)

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.installed-dev
	$(BIN)/mkdocs build --strict
	@echo "The manual is in build/site/index.html."

# Every script but the yardstick, which the others run, and the coverage map, which takes hours.
BENCHMARKS ?= $(filter-out %/baseline.py %/coverage_map.py,$(sort $(wildcard benchmarks/*.py)))
benchmark: $(VENV)/.installed-dev
	@status=0; for script in $(BENCHMARKS); do echo "== $$script"; $(BIN)/python $$script || status=1; done; exit $$status

# Removes Numba's compiled code too.
clean:
	find bayes_ur -name __pycache__ -prune -exec rm -r {} +

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "bayes-ur needs Python 3.11 or later: set PYTHON.")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[test,lint,docs]'
	@touch $@ $(VENV)/.installed
