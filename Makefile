# Each target sets up .venv when it is missing or out of date.
PYTHON ?= python3
BIN = .venv/bin

.PHONY: verify install test lint bench site web test-web lint-web bench-web

verify: install
	$(BIN)/patlang verify

install: .venv/installed

test: .venv/installed-test
	$(BIN)/python -m pytest -n auto

lint: .venv/installed-test .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/installed-bench
	$(BIN)/python -m benchmarks

# The web page. These targets alone need Node.
site: web/build/archives/python.zip
	cd web && npm run --silent build

web: site
	cd web && npm run --silent serve

test-web: site install
	cd web && npm test

lint-web: web/node_modules/installed
	cd web && npm run --silent lint

bench-web: site
	cd web && npm run --silent bench

web/node_modules/installed: web/package-lock.json
	@command -v npm >/dev/null || { echo "The web page needs Node 20.19 or later, with npm." >&2; exit 2; }
	cd web && npm ci --ignore-scripts --loglevel=error
	@touch $@

web/build/wheels/downloaded: web/runtime/requirements.txt | $(BIN)/python
	rm -rf $(@D)
	$(BIN)/python -m pip download --quiet --no-deps --require-hashes --only-binary=:all: \
		--python-version 3.14 --platform pyemscripten_2026_0_wasm32 --requirement $< --dest $(@D)
	@touch $@

web/build/archives/python.zip: web/node_modules/installed web/build/wheels/downloaded \
		$(wildcard web/runtime/*) $(shell find patlang grammars -type f ! -name '*.pyc')
	rm -f web/build/wheels/patlang-*.whl
	$(BIN)/python -m pip wheel --quiet --no-deps --wheel-dir web/build/wheels .
	node web/runtime/build.js

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "patlang needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	@touch $@ .venv/installed
