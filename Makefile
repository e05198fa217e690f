# Each target sets up what it needs in .venv. The machine needs Python 3.11 or later, make and a C compiler.
PYTHON ?= python3
PORT ?= 8000
SHELL := bash
.SHELLFLAGS := -o pipefail -c
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip --disable-pip-version-check install --constraint constraints.txt
PIP := $(INSTALL) --quiet
export PATH := $(CURDIR)/$(BIN):$(PATH)
# The tests start hundreds of interpreters, each of which would otherwise compile every module that it imports.
unexport PYTHONDONTWRITEBYTECODE
KERNEL := $(shell find lca -name '*.pyx' -o -name '*.pxd' -o -name '*.pxi')

.PHONY: install demo test soak lint bench wheel clean

install: .venv/install.stamp
	@$(MAKE) --no-print-directory --silent .venv/kernel.stamp

demo: install
	$(BIN)/lca demo --port $(PORT)

test: install .venv/dev.stamp
	$(BIN)/pytest --numprocesses auto $(ARGS)

soak: install .venv/dev.stamp
	$(BIN)/pytest -m soak --timeout 3600 $(ARGS)

lint: install .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/cython-lint $(KERNEL)
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install .venv/dev.stamp
	$(BIN)/python -m benchmarks $(ARGS)

# The kernel links only against the C library, so the repair checks that and sets the tag, and has nothing to patch.
wheel:
	rm -rf build/wheel dist
	$(PYTHON) -m venv build/wheel
	build/wheel/bin/python -m pip install --quiet --constraint constraints.txt setuptools Cython build auditwheel
	build/wheel/bin/python -m build --no-isolation --outdir build/wheel/plain
	build/wheel/bin/auditwheel repair --patcher none --wheel-dir dist build/wheel/plain/*.whl

clean:
	rm -rf .venv build dist *.egg-info
	find lca -name '*.so' -delete

.venv/install.stamp: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(PIP) --upgrade pip setuptools Cython
	@echo "Installing the dependencies and compiling the kernel. This takes a few minutes."
	@PYTHONUNBUFFERED=1 $(INSTALL) --verbose --no-build-isolation --editable . 2>&1 | tee .venv/install.log \
		| grep --line-buffered -E '^ *\[ *[0-9]+/[0-9]+\]|^Installing collected' | stdbuf -oL cut -c -100 \
		|| { tail -40 .venv/install.log; exit 1; }
	touch $@ .venv/kernel.stamp

# A stale extension module would hide an edit to its source.
.venv/kernel.stamp: $(KERNEL) setup.py
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@

.venv/dev.stamp: .venv/install.stamp
	$(PIP) --no-compile --group dev
	touch $@
