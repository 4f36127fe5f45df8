#!/bin/sh
# Checks the Python source in an environment of its own, target/python. `./build.sh python` calls it.
#
#   test [ARGUMENT]...   build and install the wheel, and run pytest
#   lint                 run ruff and mypy
set -eu
cd "$(dirname "$0")/.."
home=$PWD/target/python
python=$(command -v python3 || command -v python)

bin() { if [ -d "$home/Scripts" ]; then echo "$home/Scripts"; else echo "$home/bin"; fi; }

if ! "$(bin)/python" -m pip --version >/dev/null 2>&1; then
    if "$python" -c 'import ensurepip' 2>/dev/null; then
        "$python" -m venv --clear "$home"
    else
        "$python" -m venv --clear --without-pip "$home"
        "$(bin)/python" "$(echo target/tools/usr/share/python-wheels/pip-*.whl)/pip" -q install pip
    fi
fi
bin=$(bin)
"$bin/python" -m pip -q install --no-compile -r python/requirements-dev.txt

case ${1:-} in
test)
    shift
    # The tests compare the wheel with the program. Both link the library that is built already.
    cargo build --release --locked
    rm -rf "$home/wheel"
    "$bin/maturin" build --release --interpreter "$bin/python" --out "$home/wheel"
    "$bin/python" -m pip -q uninstall --yes thalweg 2>/dev/null
    "$bin/python" -m pip -q install "$home"/wheel/*.whl
    "$bin/pytest" -q "$@"
    [ $# != 0 ] || (cd validation && "$bin/pytest" -q)
    ;;
lint)
    for folder in . validation; do
        (cd $folder && "$bin/ruff" format --check . && "$bin/ruff" check .)
    done
    "$bin/mypy"
    (cd validation && "$bin/mypy" --strict .)
    ;;
*) echo "usage: ./build.sh python [test [ARGUMENT]... | lint]" >&2 && exit 2 ;;
esac
