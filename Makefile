PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint

# Exit status 1 is the verdict "misses", which is an answer and not a failure of the demonstration.
demo: .venv/installed
	$(BIN)/durance assess --example combine || test $$? -eq 1

test: .venv/installed
	$(BIN)/pytest -q

lint: .venv/installed
	$(BIN)/pip install -q -c constraints.txt -e '.[lint]'
	$(BIN)/ruff check .
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -c constraints.txt -e '.[test]'
	touch $@
