# Each target sets up what it needs in .venv. The machine needs Python 3.11 or later, make and a C compiler.
# This file keeps to what macOS has too: GNU make 3.81, and the POSIX options of other programs.
PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check install --quiet --no-compile --constraint constraints.txt
PROJECT := INSTALL_WITHOUT_KERNEL=1 $(PIP) --no-build-isolation --editable .
export PATH := $(CURDIR)/$(BIN):$(PATH)
# The tests start hundreds of interpreters, each of which would otherwise compile every module that it imports.
unexport PYTHONDONTWRITEBYTECODE
KERNEL := $(shell find lca -name '*.pyx' -o -name '*.pxd' -o -name '*.pxi')
# With worksteal, a worker runs neighbouring tests, so few workers need the same server or browser.
IN_PARALLEL := --numprocesses auto --dist worksteal
SANITIZED_TESTS := tests/kernel tests/algorithms tests/graphs tests/formats

.PHONY: install demo test soak sanitize fuzz lowest arm macos lint bench wheel clean

# pip has work for only one core, so it runs beside the compiler.
install: .venv/compiler.stamp
	@$(MAKE) --no-print-directory --silent --jobs 2 .venv/install.stamp .venv/kernel.stamp

demo: install
	$(BIN)/lca demo --port $(PORT)

test: install .venv/dev.stamp
	$(BIN)/pytest $(IN_PARALLEL) $(ARGS)

soak: install .venv/dev.stamp
	$(BIN)/pytest -m soak --timeout 3600 $(ARGS)

sanitize: install .venv/dev.stamp
	$(BIN)/python -m tests.kernel.sanitized pytest $(IN_PARALLEL) --timeout 1800 $(or $(ARGS),$(SANITIZED_TESTS))

fuzz: install .venv/dev.stamp
	$(PIP) atheris
	$(BIN)/python -m tests.kernel.sanitized python -m tests.formats.fuzz $(ARGS)

# A copy of the project, whose constraints are the lower bounds in pyproject.toml.
lowest:
	rm -rf build/lowest
	mkdir -p build/lowest
	git ls-files | tar -cf - -T - | tar -xf - -C build/lowest
	$(PYTHON) .ci/lower_bounds.py >build/lowest/constraints.txt
	$(MAKE) -C build/lowest test

arm: install .venv/dev.stamp
	.ci/arm $(ARGS)

macos: install
	$(PIP) ziglang
	.ci/macos

lint: install .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/cython-lint $(KERNEL)
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install .venv/dev.stamp
	$(BIN)/python -m benchmarks $(ARGS)

# The kernel links only against the C library, so Linux's repair checks that and sets the tag, and has nothing to patch.
wheel:
	rm -rf build/wheel dist
	$(PYTHON) -m venv build/wheel
	build/wheel/bin/python -m pip install --quiet --constraint constraints.txt setuptools Cython build
ifeq ($(shell uname),Linux)
	build/wheel/bin/python -m pip install --quiet --constraint constraints.txt auditwheel
	build/wheel/bin/python -m build --no-isolation --outdir build/wheel/plain
	build/wheel/bin/auditwheel repair --patcher none --wheel-dir dist build/wheel/plain/*.whl
else
	build/wheel/bin/python -m build --no-isolation --wheel
endif

clean:
	rm -rf .venv build dist *.egg-info
	find lca -name '*.so' -exec rm {} +

.venv/compiler.stamp: constraints.txt
	$(PYTHON) -m venv .venv
	$(PIP) --upgrade pip setuptools Cython
	touch $@

.venv/install.stamp: .venv/compiler.stamp pyproject.toml
	@echo "Installing the dependencies."
	$(PROJECT)
	touch $@

# A stale extension module would hide an edit to its source.
.venv/kernel.stamp: .venv/compiler.stamp $(KERNEL) setup.py
	@echo "Compiling the kernel. The first time, this takes a minute or two."
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@

# The project is named again, or pip would be free to break its dependencies.
.venv/dev.stamp: .venv/install.stamp
	$(PROJECT) --group dev
	touch $@
