#!/bin/sh
# Builds thalweg with cargo, after getting the tools that its netCDF and HDF5 need.
set -eu

usage() {
    cat <<'END'
usage: ./build.sh COMMAND [ARGUMENT]...

  demo      run the dam break; arguments go to `thalweg run`
  test      run the tests, Python's too; with arguments, which go to `cargo test`, only Rust's
  python    build the wheel and run the Python tests; with `lint`, run ruff and mypy instead
  pages     check the report's script, and open results in Chromium, GDAL and QGIS
  install   put thalweg in cargo's bin folder; arguments go to `cargo install`
  cargo     run any other cargo command with the tools in place
END
}

say() { echo "build.sh: $*" >&2; }
has() { command -v "$1" >/dev/null 2>&1; }

# The Debian packages of the tools that are not on the path. netCDF's CMake project asks for a
# C++ compiler as well.
missing() {
    has cmake || printf ' cmake'
    has make || printf ' make'
    has "${CXX:-c++}" || printf ' g++'
}

# shellcheck disable=SC2086 # $packages is a list
install_as_root() {
    if [ "$(id -u)" = 0 ]; then
        sudo=
    elif has sudo && { sudo -n true 2>/dev/null || { [ -t 0 ] && sudo -v; }; }; then
        sudo=sudo
    else
        return 1
    fi
    say "installing$packages with${sudo:+ sudo} apt-get"
    # One dead source fails the update, though the others may have all that is needed.
    $sudo apt-get -qq update || true
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends $packages
}

# Any user may download packages and unpack them, given folders of their own for apt.
# shellcheck disable=SC2086
unpack_as_user() {
    say "unpacking$packages into $tools, which needs no root"
    mkdir -p "$tools/apt/lists/partial" "$tools/apt/archives/partial" || return 1
    set -- -qq -o "Dir::State::Lists=$tools/apt/lists" -o "Dir::Cache=$tools/apt" \
        -o Debug::NoLocking=true
    apt-get "$@" update || true
    apt-get "$@" install --download-only --reinstall --no-install-recommends $packages || return 1
    for archive in "$tools"/apt/archives/*.deb; do
        dpkg-deb -x "$archive" "$tools" || return 1
    done
    rm -r "$tools/apt"
    if [ -e "$tools/usr/bin/g++" ]; then
        ln -sf g++ "$tools/usr/bin/c++"
        borrow_from_gcc
    fi
}

# An unpacked g++ looks for gcc's libraries and helpers beside itself.
borrow_from_gcc() {
    for folder in "$tools"/usr/lib/gcc/*/* "$tools"/usr/libexec/gcc/*/*; do
        for file in "${folder#"$tools"}"/*; do
            [ ! -e "$file" ] || [ -e "$tools$file" ] || ln -sf "$file" "$tools$file"
        done
    done
}

use_unpacked() {
    [ -d "$tools/usr/bin" ] || return 0
    machine=$(cc -dumpmachine)
    libraries=$tools/usr/lib/$machine:$tools/lib/$machine
    export PATH="$PATH:$tools/usr/bin"
    export LD_LIBRARY_PATH="${LD_LIBRARY_PATH:+$LD_LIBRARY_PATH:}$libraries"
}

get_tools() {
    has cargo || { say "cargo is not on the path; install Rust 1.95 or later"; exit 1; }
    has cc || { say "cc is not on the path; install a C compiler, such as gcc"; exit 1; }
    use_unpacked
    packages=$(missing)
    [ -n "$packages" ] || return 0
    say "netCDF and HDF5 are built from source, and that needs:$packages"
    if has apt-get; then
        install_as_root >&2 || { unpack_as_user >&2 && use_unpacked; } || true
    fi
    packages=$(missing)
    if [ -n "$packages" ]; then
        say "could not get:$packages. Install that with the system's package manager, then try again"
        exit 1
    fi
}

# Only those who change thalweg need these, so they are never installed unasked.
need_readers() {
    has npm && has "${CHROMIUM:-chromium}" && has ogr2ogr && /usr/bin/python3 -c 'import qgis' ||
        { say "pages needs Node 20 with npm, and Debian's chromium, gdal-bin and python3-qgis" && exit 1; }
}

# Debian keeps Python's venv in a package of its own. Without root, pip's wheel serves as well.
test_python() {
    if ! has python3; then
        packages=' python3 python3-venv'
        has apt-get && install_as_root >&2 ||
            { say "the Python tests need Python 3.10 or later" && exit 1; }
    elif ! python3 -c 'import ensurepip' 2>/dev/null && has apt-get; then
        packages=' python3-venv'
        install_as_root >&2 || { packages=' python3-pip-whl' && unpack_as_user >&2; }
    fi
    sh scripts/python.sh "$@"
}

check_pages() {
    cd tests/pages
    npm ci --ignore-scripts
    for check in lint types test; do npm run "$check"; done
}

cd "$(dirname "$0")"
tools=$PWD/target/tools
task=${1:-}
[ $# = 0 ] || shift

# Always the release profile: a second one would build HDF5 again.
case $task in
demo) set -- run --release --locked -- run scenarios/dam-break.toml "$@" ;;
test)
    [ $# != 0 ] || task=all
    set -- test --release --locked "$@"
    ;;
pages) set -- build --release --locked ;;
install) set -- install --locked --path . "$@" ;;
cargo | python) ;;
help | -h | --help) usage && exit ;;
*) usage >&2 && exit 2 ;;
esac
get_tools
case $task in
all)
    cargo "$@"
    test_python test
    ;;
python) test_python "${@:-test}" ;;
pages)
    need_readers
    cargo "$@"
    check_pages
    ;;
*) exec cargo "$@" ;;
esac
