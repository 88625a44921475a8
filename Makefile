PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: refresh today ui test test-all faults lint bench docs install

refresh: $(READY)  ## Build, check and publish the warehouse
	@$(BIN)/pensions refresh

# A source that fails (exit code 1) must not cost the others their refresh, so that code is held back until the end.
today: $(READY)  ## Download and publish today's figures, then fetch the rest and refresh again
	@$(BIN)/pensions pull --essential; essential=$$?; [ $$essential -le 1 ] || exit $$essential; \
	$(BIN)/pensions refresh || exit; \
	printf '\n%s\n%s\n' "The figures above are published, and Ctrl-C now loses none of them." \
		"Fetching life tables and past curves: about 500 MB, the first time." >&2; \
	$(BIN)/pensions pull --rest; rest=$$?; [ $$rest -le 1 ] || exit $$rest; \
	$(BIN)/pensions refresh || exit; \
	[ $$essential$$rest = 00 ] || { echo "The warehouse is published, but a download failed: see above." >&2; exit 1; }

ui: $(READY)  ## Start the Dagster UI and its scheduler
	@$(BIN)/pensions ui

# Each worker has one core, so BLAS gets one thread. Bytecode is kept, or every command would compile the package.
PYTEST := OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder --ignore tests/faults

test: $(READY)  ## The daily tests: the maths, the readers, every published number and one whole refresh
	$(PYTEST) -m "not slow"

test-all: $(READY)  ## Everything but the faults. After `make test`, CI passes ONLY=slow
	$(PYTEST) -m "$(ONLY)"

faults: $(READY)  ## Kills, full disks, rival writers and fuzzing. CI passes ONLY="not exhaustive"
	$(BIN)/pytest -n 2 tests/faults -m "$(ONLY)"

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(READY)
	$(BIN)/python -m benchmarks

docs: $(READY)  ## Write the data dictionary and the settings' reference again from the code
	$(BIN)/python -m pension_warehouse.report.dictionary > docs/reference/dictionary.md
	$(BIN)/python -m pension_warehouse.report.settings_reference > docs/reference/settings.md

install: $(READY)

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; found = tuple(sys.version_info[:2]); sys.exit(0 if (3, 11) <= found < (3, 15) else \
		"This is Python %d.%d. Pension Warehouse and Dagster need 3.11 to 3.14, so nothing was installed. " \
		"Name another, as in: make PYTHON=python3.13" % found)'
	@echo "Installing into .venv. This takes a few minutes, once."
	@$(PYTHON) -m venv .venv
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements.txt
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps -e .
	@touch $@
