name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: write

jobs:
  build:
    strategy:
      matrix:
        os: [ubuntu-24.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    env:
      JAMLAB_SITE: https://${{ github.repository_owner }}.github.io/${{ github.event.repository.name }}/
    defaults:
      run:
        shell: bash
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v7
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: cargo test --locked
      - name: Build
        run: |
          if [ "$RUNNER_OS" = Linux ]; then
            binary=$(packaging/build-linux)
            install -D "$binary" target/release/jamlab
          else
            cargo build --release --locked
          fi
      - name: Pack
        run: |
          name="jamlab-$GITHUB_REF_NAME-$RUNNER_OS-$RUNNER_ARCH"
          mkdir dist "$name"
          cp -r README.md LICENSE docs "$name"
          if [ "$RUNNER_OS" = Windows ]; then
            cp target/release/jamlab.exe "$name" && 7z a "dist/$name.zip" "$name"
          else
            cp target/release/jamlab "$name" && tar czf "dist/$name.tar.gz" "$name"
          fi
      - if: runner.os == 'Linux'
        run: packaging/build-deb target/release/jamlab && mv target/*.deb dist
      - name: Build the wheel, and try it outside the checkout
        run: |
          packaging/build-wheel && mv target/wheels/*.whl dist
          python -m pip install dist/*.whl
          cd "$RUNNER_TEMP" && jamlab --version && python -c "import jamlab; print(jamlab.Scenario().run().fields)"
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.os }}
          path: dist/*

  publish:
    needs: build
    runs-on: ubuntu-latest
    steps:
      - uses: actions/download-artifact@v8
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" ./* --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
