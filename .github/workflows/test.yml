# Runs the tests and bsortbench on real machines, including the Arm ones that .ci/run can only emulate.
name: test

on:
  push:
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, windows-2025]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    steps:
      - name: Keep the line ends
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: actions/setup-go@v6
        with:
          go-version: stable
      - name: Test
        run: go test ./...
      - name: Time the best tier, and plain Go
        if: ${{ !cancelled() }}
        run: |
          {
            echo '```'
            go run ./cmd/bsortbench
            BSORT_KERNEL=generic go run ./cmd/bsortbench
            echo '```'
          } | tee -a "$GITHUB_STEP_SUMMARY"
