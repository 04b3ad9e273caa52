# Every target does its own set-up, in .venv.
#
#   make run                          the whole R3000 trial
#   make run ARGS="--regs 4..12"      with more options for `deprive run`
#   make results                      measure and draw everything in results/ again
#   make fuzz                         look for compiler faults, until Ctrl-C
#   make fuzz ARGS="--minutes 30"     with options for `python -m harness.fuzz`
#   make test                         formatting, lint, types, import rules and the tests

PYTHON ?= python3
BIN := .venv/bin

.PHONY: run results fuzz test lint clean

run: .venv/installed
	$(BIN)/deprive run --arch r3000 $(ARGS)

results: .venv/installed-dev
	$(BIN)/deprive figure all --out results --format png $(ARGS)
	$(BIN)/python -m harness.present.findings results results/findings.md README.md

fuzz: .venv/installed-dev
	$(BIN)/python -m harness.fuzz $(ARGS)

test: lint
	$(BIN)/pytest -n 2 --dist worksteal $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy --strict
	$(BIN)/lint-imports
ifneq ($(shell command -v npm)$(CI),)
	@$(MAKE) --no-print-directory --silent node_modules/.package-lock.json
	npm run --silent lint
else
	@echo "The explorer's script is not checked, as that needs npm."
endif

clean:
	rm -rf .venv .hypothesis .import_linter_cache .mypy_cache .pytest_cache .ruff_cache build dist
	rm -rf node_modules

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
	    { echo "llef needs Python 3.11 or later; name one, as in: make PYTHON=python3.12"; exit 1; }
	$(PYTHON) -m venv .venv

node_modules/.package-lock.json: package-lock.json
	npm ci --silent --no-audit --no-fund --ignore-scripts

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ .venv/installed
