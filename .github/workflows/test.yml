name: test

on: [push, pull_request]

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.12"
      - run: rustup toolchain install 1.95 --profile minimal
      - run: cargo test --locked
      - run: pip wheel --no-deps --wheel-dir wheels ./crates/simavg-python
      - uses: actions/upload-artifact@v7
        with:
          name: wheel-${{ matrix.os }}
          path: wheels
      # The Python tests send signals and run the manual's shell commands, so they need Linux.
      - name: Python tests
        if: runner.os == 'Linux'
        run: |
          pip install --requirement .ci/requirements.txt
          pip install --no-deps wheels/simavg-*.whl
          playwright install --with-deps chromium
          pytest
