#!/usr/bin/env bash
# Makes the Linux archive, the Windows archive and the wheel in dist/. Runs on Debian 12, x86-64.
set -euo pipefail
cd "$(dirname "$0")/.."

version=$(cargo pkgid | sed 's/.*[#@]//')
[[ ! -e dist ]] || { echo "dist/ holds an earlier release; move it away first" >&2 && exit 2; }
stage=$(mktemp -d)
trap 'rm -rf "$stage" LICENSE-THIRD-PARTY' EXIT

# The wheel takes in every LICENSE-* that it finds, and is tested as it is built.
python3 scripts/licences.py >LICENSE-THIRD-PARTY
./build.sh python test
scripts/windows.sh --build-only

# A folder with the program, the manual, the examples and the licences.
gather() {
    mkdir "$stage/$1"
    git ls-files -z README.md ARCHITECTURE.md 'LICENSE-*' docs scenarios data examples/python |
        xargs -0 cp --parents --target-directory "$stage/$1" LICENSE-THIRD-PARTY
    cp "$2" "$stage/$1"
}

linux=thalweg-$version-linux-x86_64
gather "$linux" target/release/thalweg
strip "$stage/$linux/thalweg"

windows=thalweg-$version-windows-x86_64
gather "$windows" target/windows/x86_64-pc-windows-gnu/release/thalweg.exe
x86_64-w64-mingw32-strip "$stage/$windows/thalweg.exe"
cp /usr/share/doc/mingw-w64-common/copyright "$stage/$windows/LICENSE-MINGW"

mkdir dist
tar --create --gzip --owner=0 --group=0 --file "dist/$linux.tar.gz" --directory "$stage" "$linux"
python3 -m zipfile --create "dist/$windows.zip" "$stage/$windows"
cp target/python/wheel/*.whl dist
(cd dist && sha256sum -- thalweg-* | tee SHA256SUMS)
