# Everything is installed under .tools/ and .venv/, except Pango.

PYTHON ?= python3
GROUPS ?=
UV := .tools/bin/uv
BIN := .venv/bin
DEMO := demo/steel-cold-mill

.PHONY: demo test test-fast lint docs translations picture setup

# The example goes through the Prefect flow, on an embedded server that keeps its files in demo/.
demo: setup
	test -f $(DEMO)/wearout.toml || $(BIN)/wearout init --example steel-cold-mill --out $(DEMO)
	env -u PREFECT_API_URL -u PREFECT_PROFILE PREFECT_HOME="$(CURDIR)/demo/.prefect" \
		$(BIN)/wearout run $(DEMO) --prefect

test: setup
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder

test-fast: setup
	$(BIN)/pytest -n 2 --dist worksteal -m "not slow" tests/unit tests/reference

lint: setup
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: setup
	$(BIN)/python docs/reference.py

translations: setup
	$(BIN)/python tools/translations.py

picture: setup
	$(BIN)/python tools/picture.py

# Without bytecode, Prefect takes twice as long to start.
setup: $(UV)
	$(UV) sync --quiet --locked --inexact --compile-bytecode $(GROUPS)
	@sh .ci/pango.sh $(BIN)/python

# Debian's Python may come without venv, and then pip alone must do.
$(UV):
	($(PYTHON) -m venv .tools && .tools/bin/python -m pip install --quiet "uv>=0.13,<0.14") || \
		(rm -rf .tools && $(PYTHON) -m pip install --quiet --target .tools "uv>=0.13,<0.14")
