name: Release

on:
  push:
    tags: ['v*']

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-24.04
    # Native AOT needs at least the glibc that it was linked against, so this is the oldest system that the packages are for.
    container: debian:12
    timeout-minutes: 45
    steps:
      - name: Install the compilers
        run: >-
          apt-get update && apt-get install -y --no-install-recommends
          binutils ca-certificates clang curl gcc-aarch64-linux-gnu git libc6-dev-arm64-cross libicu72 zlib1g-dev
      - uses: actions/checkout@v5
      - uses: actions/setup-dotnet@v5
        with:
          global-json-file: global.json
      - run: deploy/release release "$GITHUB_REF_NAME"
      - uses: actions/upload-artifact@v4
        with:
          name: release
          path: release

  publish:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          name: release
      - run: gh release create "$GITHUB_REF_NAME" ./* --verify-tag --notes "CHANGELOG.md says what has changed, and how to upgrade."
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
