# Builds and tests the program and the wheel on each system. `.ci/run` has the other checks.
name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 120
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - run: python -m pip install "cmake>=3.20,<4"
      - uses: Swatinem/rust-cache@v2
      - run: cargo test --release --locked
      - run: sh scripts/python.sh test
      - uses: actions/upload-artifact@v4
        with:
          name: thalweg-${{ matrix.system }}
          path: |
            target/python/wheel/*.whl
            target/release/thalweg
            target/release/thalweg.exe
