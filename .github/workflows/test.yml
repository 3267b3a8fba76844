name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    name: ${{ matrix.system }} on ${{ matrix.architecture }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          - {system: Linux, architecture: amd64, runner: ubuntu-24.04}
          - {system: Linux, architecture: arm64, runner: ubuntu-24.04-arm}
          - {system: macOS, architecture: amd64, runner: macos-15-intel}
          - {system: macOS, architecture: arm64, runner: macos-15}
          - {system: Windows, architecture: amd64, runner: windows-2025}
          - {system: Windows, architecture: arm64, runner: windows-11-arm}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-go@v6
        with:
          go-version-file: go.mod
      - run: go run ./internal/kernel/backends
      - run: go test ./...
