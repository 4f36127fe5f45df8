#!/usr/bin/env bash
# Builds thalweg.exe on Debian 12 with MinGW, and runs the command-line tests under Wine.
#
#   scripts/windows.sh                 build and test; further arguments choose among the tests
#   scripts/windows.sh --build-only    build target/windows/x86_64-pc-windows-gnu/release/thalweg.exe
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/debian.sh
. scripts/debian.sh

# Debian's Rust comes with the source of its standard library, so no Windows toolchain is fetched.
need_packages rustc-web cargo-web rust-web-src gcc-mingw-w64-x86-64 g++-mingw-w64-x86-64 \
    wine wine64 cmake make

export CARGO_TARGET_DIR=$PWD/target/windows
export RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1
export WINEPREFIX=$CARGO_TARGET_DIR/wine WINEDEBUG=-all LC_ALL=C.UTF-8
export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine

# HDF5's build runs programs through a command called wine64.
mkdir -p "$CARGO_TARGET_DIR/bin"
ln -sf "$(command -v wine)" "$CARGO_TARGET_DIR/bin/wine64"
PATH=$CARGO_TARGET_DIR/bin:$PATH

# Rust's programs ask this library for random numbers, and Wine 8 lacks it.
random=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
[[ -d ${random%/*} ]] || wine wineboot --init
[[ -e $random ]] || x86_64-w64-mingw32-gcc -shared -o "$random" -x c - -ladvapi32 <<'END'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return RtlGenRandom(data, size); }
END

cross() { /usr/bin/cargo "$1" --release --locked -Zbuild-std --target x86_64-pc-windows-gnu "${@:2}"; }

cross build
[[ ${1:-} == --build-only ]] || cross test --test cli -- "$@"
