# Every target sets up what it needs, in a virtual environment inside this folder.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint floors bench

demo: $(VENV)/installed
	@mkdir -p out
	$(BIN)/hxdesign compare hxdesign/cases/three-tubes.toml --plot out/demo.png

test: $(VENV)/installed-dev
	$(BIN)/pytest -q -n auto -rfEs

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The shipped cases, through the commands and each extra, on the lowest declared versions.
ON_FLOORS := tests/cases tests/cli/test_app.py tests/cli/test_run.py tests/io/test_units.py \
	tests/io/importers/test_epanet.py tests/io/gis/test_layers.py \
	tests/simulate/test_pipes.py tests/solver/test_arrays.py \
	tests/cli/test_studies.py::test_the_studies_of_a_case \
	tests/cli/test_report.py::test_the_cases_own_studies_are_reported_even_if_one_fails \
	tests/studies/test_cluster.py::test_every_service_of_a_local_cluster_listens_on_loopback_alone
floors: $(VENV)-floors/installed
	$(VENV)-floors/bin/python -m pytest -q --disable-warnings $(ON_FLOORS)

# The peers pin older versions of scipy and pandas, so they get an environment of their own.
bench: $(VENV)-bench/installed
	$(VENV)-bench/bin/python -m tests.benchmarks $(ONLY)

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q -e .
	@touch $@

$(VENV)/installed-dev: $(VENV)/installed
	$(BIN)/pip install -q -e ".[dev]"
	@touch $@

$(VENV)-floors/installed: pyproject.toml tests/floors.py
	$(PYTHON) -m venv --clear $(VENV)-floors
	$(PYTHON) tests/floors.py > $(VENV)-floors/pins.txt
	$(VENV)-floors/bin/pip install -q --no-compile -r $(VENV)-floors/pins.txt -e . ht hypothesis pytest
	@touch $@

$(VENV)-bench/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)-bench
	$(VENV)-bench/bin/pip install -q -e ".[gis]" pandapipes tespy wntr six
	@touch $@
