name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
        with:
          # .ci/clone clones this checkout.
          fetch-depth: 0
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: '17'
          cache: maven
      - run: .ci/run

  # The quick tests and the launcher, where users run Quadrat.
  platforms:
    strategy:
      fail-fast: false
      matrix:
        include:
          - {os: ubuntu-24.04, java: '21'}
          - {os: windows-2022, java: '17'}
          - {os: windows-2022, java: '21'}
          - {os: macos-14, java: '17'}
          - {os: macos-14, java: '21'}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: ${{ matrix.java }}
          cache: maven
      - run: mvn --batch-mode --no-transfer-progress verify
      - name: Draw a sample with the archive's launcher
        shell: bash
        run: |
          mkdir unpacked && cd unpacked && jar xf ../dist/target/quadrat-*.zip && cd quadrat-*
          launcher=(sh bin/quadrat)
          if [ "$RUNNER_OS" = Windows ]; then launcher=(bin/quadrat.cmd); fi
          "${launcher[@]}" draw examples/lucas/frame.csv --n 100
          "${launcher[@]}" replay results/draw
