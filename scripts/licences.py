"""Prints the licences of all that is linked into the program and the wheel, on any platform."""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

# The C libraries and the font, which lie deeper in their crates than the crates' own licences.
BUNDLED = {
    "hdf5-metno-src": ["ext/hdf5/COPYING", "ext/hdf5/COPYING_LBNL_HDF5"],
    "netcdf-src": ["source/COPYRIGHT"],
    "libz-sys": ["src/zlib/LICENSE"],
    "zstd-sys": ["zstd/LICENSE"],
    "dejavu": ["assets/dejavu-fonts-ttf-2.37/LICENSE"],
}
TARGETS = ["x86_64-unknown-linux-gnu", "x86_64-pc-windows-gnu"]
PREFACE = """thalweg holds the following work of others, each under its own terms.

It also holds Rust's standard library (MIT OR Apache-2.0), SQLite (public domain), and coordinate
systems from the EPSG Geodetic Parameter Dataset, which IOGP owns (https://epsg.org/terms-of-use.html).
The Windows program holds parts of the MinGW-w64 runtime, whose notices are in LICENSE-MINGW, and of
GCC's, under the GCC Runtime Library Exception.
"""


def cargo(*arguments: str) -> str:
    return subprocess.check_output(["cargo", *arguments, "--locked"], encoding="utf-8")


def linked() -> list[dict[str, Any]]:
    targets = [f"--target={target}" for target in TARGETS]
    tree = cargo("tree", "--workspace", "-enormal,no-proc-macro", "--prefix=none", *targets)
    wanted = set(re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE))
    packages = json.loads(cargo("metadata", "--format-version=1"))["packages"]
    return [it for it in packages if it["source"] and (it["name"], it["version"]) in wanted]


def main() -> None:
    packages = linked()
    if absent := set(BUNDLED) - {package["name"] for package in packages}:
        sys.exit(f"{absent} are no longer linked under those names; correct BUNDLED")
    lines = [PREFACE]
    holders: dict[str, list[str]] = {}
    for package in packages:
        name, folder = (
            f"{package['name']} {package['version']}",
            Path(package["manifest_path"]).parent,
        )
        files = [
            it for it in sorted(folder.iterdir()) if re.match("(?i)(un)?licen|copy|notice", it.name)
        ]
        files += [folder / it for it in BUNDLED.get(package["name"], [])]
        texts = [it.read_text("utf-8", "replace").strip() for it in files if it.is_file()]
        if not all(it.exists() for it in files) or not (texts or package["license"]):
            sys.exit(f"the licence of {name} was not found")
        credit = "" if texts else f", by {', '.join(package['authors']) or 'its authors'}"
        lines.append(f"{name}: {package['license'] or 'see below'}{credit}")
        for text in texts:
            holders.setdefault(text, []).append(name)
    for text, names in holders.items():
        lines += ["", "=" * 100, ", ".join(dict.fromkeys(names)), "=" * 100, "", text]
    sys.stdout.buffer.write("\n".join([*lines, ""]).encode())


if __name__ == "__main__":
    main()
