PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable
# Node comes with the development tools, as a Python package.
WITH_NODE := PATH="$(CURDIR)/$(BIN):$$PATH"
# Tests start hundreds of processes, each of which would compile the package again if no bytecode were kept.
PYTEST := PYTHONDONTWRITEBYTECODE= $(BIN)/pytest --numprocesses auto --dist worksteal

.PHONY: demo test quick lint hooks bench recording pictures bundles constraints

demo: .venv/product
	$(BIN)/nutikas-live demo

test: .venv/dev bundles
	$(PYTEST)

quick: .venv/dev
	$(PYTEST) -m "not slow"

lint: .venv/dev node_modules/.package-lock.json
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(WITH_NODE) node_modules/.bin/eslint .
	$(WITH_NODE) node .ci/check-types.mjs

hooks: .venv/dev
	$(BIN)/pre-commit install

bench: .venv/dev bundles
	benchmarks/install-peers
	$(BIN)/python -m benchmarks

recording: .venv/dev bundles
	$(BIN)/python docs/record_demo.py

pictures: .venv/dev bundles
	$(BIN)/python docs/take_pictures.py

# Installing makes them too, so this is only needed after a script has been edited.
bundles: .venv/dev
	$(if $(shell find static/js -newer static/bundles/sources.json),$(MAKE) static/bundles/sources.json)

static/bundles/sources.json: $(wildcard static/js/*.js static/js/*/*.js) node_modules/.package-lock.json
	$(WITH_NODE) node bundle.mjs static

# Pins what is installed now.
constraints: .venv/dev
	$(BIN)/python -m pip freeze --exclude-editable > constraints.txt

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/product: pyproject.toml package-lock.json constraints.txt | $(BIN)/python
	$(INSTALL) .
	touch $@

.venv/dev: pyproject.toml package-lock.json constraints.txt | $(BIN)/python
	$(INSTALL) '.[dev]'
	touch $@ .venv/product

node_modules/.package-lock.json: package-lock.json | .venv/dev
	$(WITH_NODE) npm ci
