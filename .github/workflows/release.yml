name: Release

# A tag publishes. Started by hand, it builds and tests everything and publishes nothing.
on:
  push:
    tags: ['v*']
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  ci:
    uses: ./.github/workflows/ci.yml

  build:
    name: ${{ matrix.target }}
    runs-on: ${{ matrix.runner }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: x86_64-unknown-linux-gnu, runner: ubuntu-24.04, glibc: '2.17' }
          - { target: x86_64-unknown-linux-musl, runner: ubuntu-24.04, alpine: true }
          - { target: aarch64-unknown-linux-gnu, runner: ubuntu-24.04-arm, glibc: '2.17' }
          - { target: aarch64-unknown-linux-musl, runner: ubuntu-24.04-arm, alpine: true }
          - { target: x86_64-apple-darwin, runner: macos-15-intel }
          - { target: aarch64-apple-darwin, runner: macos-15 }
          - { target: x86_64-pc-windows-msvc, runner: windows-2025 }
          - { target: aarch64-pc-windows-msvc, runner: windows-11-arm }
    env:
      TARGET: ${{ matrix.target }}
      GLIBC: ${{ matrix.glibc }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 20
      - uses: dtolnay/rust-toolchain@stable
        with:
          targets: ${{ matrix.target }}
      - run: npm ci --ignore-scripts

      - name: Build with zig, which picks the C library
        if: runner.os == 'Linux'
        run: |
          python3 -m venv "$RUNNER_TEMP/zig"
          source "$RUNNER_TEMP/zig/bin/activate"
          pip install ziglang==0.17.1 cargo-zigbuild==0.25.0
          npm run build -- --cross-compile --target "$TARGET${GLIBC:+.$GLIBC}"
      - name: Build
        if: runner.os != 'Linux'
        run: npm run build -- --target "$TARGET"

      - name: Check that it needs no newer glibc, and is never unloaded
        if: matrix.glibc
        run: |
          newest=$({ echo "$GLIBC"; objdump -T ./*.node | grep -oP 'GLIBC_\K[\d.]+'; } | sort -V | tail -n 1)
          test "$newest" = "$GLIBC"
          readelf -d ./*.node | grep NODELETE

      - name: Test on Alpine
        if: matrix.alpine
        run: |
          for node in 20 22 24; do
            docker run --rm -v "$PWD:/repo" -w /repo "node:$node-alpine" node __test__/package/smoke.js
          done
      - name: Test
        if: ${{ !matrix.alpine }}
        run: |
          node __test__/package/smoke.js
          node node_modules/jest/bin/jest.js --globalSetup= __test__/ranges/ __test__/solve/ __test__/jest/matchers
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - name: Test on Node 24
        if: ${{ !matrix.alpine }}
        run: node __test__/package/smoke.js

      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.target }}
          path: '*.node'
          if-no-files-found: error

  publish:
    if: github.event_name == 'push'
    needs: [ci, build]
    environment: release
    runs-on: ubuntu-24.04
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 24
          package-manager-cache: false
      - name: Check that the tag is the version
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      - run: npm ci --ignore-scripts
      - uses: actions/download-artifact@v8
        with:
          path: ${{ runner.temp }}/binaries
          merge-multiple: true
      # Trusted publishing: npm 11.5.1 and later trade the job's identity for a token, and add the provenance.
      - name: Publish the platform packages, then the main one
        run: npm run release -- "$RUNNER_TEMP/binaries"
