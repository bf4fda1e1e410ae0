# Builds and tests a wheel for each platform, and packs the tool and the library. It publishes nothing.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, processor: x86_64, sysroot: sysroot_linux-64 }
          - { runner: ubuntu-24.04-arm, processor: aarch64, sysroot: sysroot_linux-aarch64 }
          - { runner: macos-15 }
          - { runner: windows-2025 }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"

      - name: Fetch an old glibc to link against
        if: matrix.sysroot
        uses: mamba-org/setup-micromamba@v2
        with:
          environment-name: old
          create-args: --override-channels --channel conda-forge ${{ matrix.sysroot }}=2.28
          init-shell: none
      - name: Name it to the build
        if: matrix.sysroot
        run: echo "SPAM_SYSROOT=$MAMBA_ROOT_PREFIX/envs/old/${{ matrix.processor }}-conda-linux-gnu/sysroot" >>"$GITHUB_ENV"

      - name: Build the wheel
        run: python -m pip wheel ./python --wheel-dir dist

      - name: Check that it is manylinux_2_28
        if: matrix.sysroot
        run: |
          python -m pip install auditwheel patchelf
          python -m auditwheel repair --plat manylinux_2_28_${{ matrix.processor }} --wheel-dir audited dist/*manylinux_2_28*.whl

      - name: Test the installed wheel
        working-directory: python
        run: |
          python -m pip install ../dist/*.whl pytest numpy scipy qiskit
          CI='' python -m pytest -q -o pythonpath=tests tests

      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.runner }}
          path: dist/*.whl

  packages:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      - name: Install and use the tool and the library
        run: .ci/install-check
      - name: Pack them
        run: |
          dotnet pack cli --output dist
          dotnet pack shared/SpamPipeline.Core --output dist
      - uses: actions/upload-artifact@v4
        with:
          name: packages
          path: dist/*.nupkg
