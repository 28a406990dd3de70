PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable

.PHONY: demo install test lint bench chaos chaos-standby clean

demo: install
	$(BIN)/dispatcher demo

install: $(VENV)/.installed

# Many tests wait for a server, so three workers keep two cores busy. Many start the command, which bytecode speeds up.
test: export PYTHONDONTWRITEBYTECODE =
test: install
	@echo "Compiling the search, unless it is cached."
	$(BIN)/python -c "import hggls; hggls.warm_up()" & \
	$(MAKE) --silent $(VENV)/.installed-test && \
	$(BIN)/python -c "from dispatcher.outbound.checkin import solve; solve.warm_up()" && wait $$!
	$(BIN)/python -m pytest --numprocesses 3 --dist loadgroup $(ARGS)

lint: $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.installed-bench
	$(BIN)/python -m benchmarks.search $(ARGS)

chaos: $(VENV)/.installed-test
	$(BIN)/python -m benchmarks.chaos $(ARGS)

chaos-standby: $(VENV)/.installed-test
	$(BIN)/python -m benchmarks.chaos --standby $(ARGS)

clean:
	rm -rf $(VENV) benchmarks/results

$(BIN)/python:
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or newer is needed: make PYTHON=...')"
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into $(VENV)."
	$(INSTALL) .
	@touch $@

$(VENV)/.installed-%: $(VENV)/.installed
	$(INSTALL) ".[$*]"
	@touch $@
