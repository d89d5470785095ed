# Builds every binary and tests each on its own platform. For a tag such as v1.2.3, it then publishes them all.
name: Release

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
  build:
    strategy:
      matrix:
        platform:
          - linux-x64-gnu
          - linux-arm64-gnu
          - linux-x64-musl
          - linux-arm64-musl
          - darwin-x64
          - darwin-arm64
          - win32-x64-msvc
          - win32-arm64-msvc
          - wasm
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - uses: actions/setup-python@v6
        with:
          python-version: '3.13'
      - uses: mamba-org/setup-micromamba@v2
        with:
          micromamba-binary-path: ${{ runner.temp }}/bin/micromamba
      - run: echo "$RUNNER_TEMP/bin" >> "$GITHUB_PATH"
      - run: npm ci --ignore-scripts
      - if: matrix.platform != 'wasm'
        run: npm run build:cross -- ${{ matrix.platform }}
      - if: matrix.platform == 'wasm'
        run: npm run build:wasm
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: ${{ matrix.platform == 'wasm' && 'dist/' || 'artifacts/*.node' }}
          if-no-files-found: error

  test-rust:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-15-intel, macos-15, windows-2025, windows-11-arm]
    runs-on: ${{ matrix.os }}
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: dtolnay/rust-toolchain@stable
      - run: cargo test

  # Each job has one binary and no WebAssembly, so a binary that does not load cannot pass by falling back.
  test:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        node: [18, 24]
        target:
          - { platform: linux-x64-gnu, os: ubuntu-24.04 }
          - { platform: linux-arm64-gnu, os: ubuntu-24.04-arm }
          - { platform: linux-x64-musl, os: ubuntu-24.04 }
          - { platform: linux-arm64-musl, os: ubuntu-24.04-arm }
          - { platform: darwin-x64, os: macos-15-intel }
          - { platform: darwin-arm64, os: macos-15 }
          - { platform: win32-x64-msvc, os: windows-2025 }
          - { platform: win32-arm64-msvc, os: windows-11-arm }
          - { platform: wasm, os: ubuntu-24.04 }
        exclude:
          # Node 20 was the first for Windows on arm64.
          - node: 18
            target: { platform: win32-arm64-msvc, os: windows-11-arm }
    runs-on: ${{ matrix.target.os }}
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: ${{ matrix.node }}
      - run: npm ci --ignore-scripts
      - uses: actions/download-artifact@v5
        with:
          name: ${{ matrix.target.platform }}
          path: ${{ matrix.target.platform == 'wasm' && 'dist' || '.' }}
      - if: ${{ !endsWith(matrix.target.platform, 'musl') }}
        run: npm run test:node
      - if: endsWith(matrix.target.platform, 'musl')
        run: docker run --rm --volume "$PWD:/mailsift" --workdir /mailsift node:${{ matrix.node }}-alpine npm run test:node

  pack:
    needs: [test, test-rust]
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      # Both for the licence notices.
      - uses: dtolnay/rust-toolchain@stable
      - run: npm ci --ignore-scripts
      - uses: actions/download-artifact@v5
        with:
          pattern: '{linux,darwin,win32}-*'
          path: artifacts
          merge-multiple: true
      - uses: actions/download-artifact@v5
        with:
          name: wasm
          path: dist
      - run: npm run pack:release
      - uses: actions/upload-artifact@v4
        with:
          name: tarballs
          path: artifacts/*/*.tgz
          if-no-files-found: error

  # By trusted publishing: npm accepts this job's identity, so there is no token. It adds provenance by itself.
  publish:
    if: github.ref_type == 'tag'
    needs: pack
    runs-on: ubuntu-24.04
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v5
      # Trusted publishing needs npm 11.5.1, which the current Node 24 has.
      - uses: actions/setup-node@v5
        with:
          node-version: 24
          check-latest: true
      - name: Check that the tag names the package's version
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      - uses: actions/download-artifact@v5
        with:
          name: tarballs
          path: artifacts
      - run: npm run publish:release
