PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

# What Qt's xcb plugin and Mesa's OpenGL load at run time.
WINDOW_PACKAGES := libgl1 libegl1 libgl1-mesa-dri libglx-mesa0 libopengl0 libdbus-1-3 libfontconfig1 \
	libx11-xcb1 libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 libxcb-image0 libxcb-keysyms1 \
	libxcb-randr0 libxcb-render-util0 libxcb-shape0 libxcb-xinerama0 libxcb-xkb1 fonts-dejavu-core \
	shared-mime-info
TEST_PACKAGES := xvfb xauth

.PHONY: run test test-lowest bench window-packages test-packages

run: window-packages $(VENV)/.app
	$(BIN)/python main.py $(ARGS)

test: test-packages $(VENV)/.dev
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

# The same tests, on the lowest version of each dependency that pyproject.toml allows.
test-lowest: test-packages | $(BIN)/pip
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip compile --quiet --python $(BIN)/python --resolution lowest-direct pyproject.toml > $(VENV)/lowest.txt
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(VENV)/lowest
	$(BIN)/uv pip install --quiet --python $(VENV)/lowest --requirement $(VENV)/lowest.txt --editable '.[dev]'
	$(VENV)/lowest/bin/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

bench: test-packages $(VENV)/.bench
	$(BIN)/python -m tests.benchmarks $(ARGS)

window-packages:
	@bash .ci/system-packages $(WINDOW_PACKAGES)

test-packages:
	@bash .ci/system-packages $(WINDOW_PACKAGES) $(TEST_PACKAGES)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: try make PYTHON=python3.11")'
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || bash .ci/system-packages python3-venv
	$(PYTHON) -m venv $(VENV)

$(VENV)/.app: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

$(VENV)/.dev $(VENV)/.bench: $(VENV)/.%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[$*]'
	@touch $@
