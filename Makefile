PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test test-slow lint sanitize cross docs

# The example has members that fail on purpose, so exit status 1 is its success.
demo: $(VENV)/.product
	$(BIN)/scantle check examples/semi/project.toml; test $$? -eq 1

test: $(VENV)/.tools
	$(BIN)/pytest -q -n 2 -m "not slow"

test-slow: $(VENV)/.tools
	$(BIN)/pytest -q -n 2 -m slow

lint: $(VENV)/.tools
	PATH="$(abspath $(BIN)):$$PATH" .ci/lint

sanitize: $(VENV)/.tools
	PATH="$(abspath $(BIN)):$$PATH" .ci/sanitize

cross: $(VENV)/.tools
	PATH="$(abspath $(BIN)):$$PATH" .ci/cross $(BUILDS)

# Writes the reference pages for commands, the Python API, facts, functions and units.
docs: $(VENV)/.product
	$(BIN)/python docs/generate.py

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml $(wildcard native/*.[ch] native/lanes/*.h) | $(BIN)/pip
	$(BIN)/pip install -q -e .
	touch $@

$(VENV)/.tools: pyproject.toml $(wildcard native/*.[ch] native/lanes/*.h) | $(BIN)/pip
	$(BIN)/pip install -q -e ".[test,dev]"
	touch $@ $(VENV)/.product
