# Builds the wheel on each platform, tests it there, and times it. The tables of times are on the
# run's summary page.
name: Platforms

on: [push, workflow_dispatch]

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, windows-2025]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    env:
      PYTHONUTF8: "1"
    steps:
      - name: Keep line endings as they are
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: actions/setup-go@v6
        with:
          go-version-file: go.mod
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"

      - name: Build and install the wheel
        id: install
        run: |
          python -m pip wheel --no-deps --wheel-dir dist ./python
          python -m pip install dist/*.whl -r requirements/test.txt -r bench/requirements.txt

      # A failure in one of these steps does not hold back the others.
      - name: Go tests
        if: ${{ !cancelled() }}
        run: go test -timeout 20m ./...
      - name: Python tests
        if: ${{ !cancelled() && steps.install.outcome == 'success' }}
        run: python -m pytest -q
      - name: Benchmark, at each vector level
        if: ${{ !cancelled() && steps.install.outcome == 'success' }}
        run: >-
          python -m bench --limit 5 --skip easygraph graphrs networkit rustworkx networkx
          | tee -a "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v6
        if: ${{ !cancelled() }}
        with:
          name: ${{ matrix.runner }}
          path: |
            dist/*.whl
            build/bench
