"""Turns clones of the credited repositories into a THALWEG_DATA folder. Downloads nothing."""

import argparse
import sys
import tempfile
import zipfile
from pathlib import Path

try:
    from measured_data.clones import Clones
    from measured_data.sets import SETS, DataSet
except ModuleNotFoundError as error:
    sys.exit(f"{error}; run: pip install -r {Path(__file__).with_name('requirements.txt')}")


class SourceError(Exception):
    """Why a set cannot be converted, and what to do."""


def advice(text: str, commands: list[str]) -> str:
    return "\n    ".join([text, *commands])


def convert(data: DataSet, root: Path) -> tuple[dict[str, str], str | None]:
    """The set's files, and a warning if their sources are not the known ones."""
    clones = Clones(root)

    def commands(present: bool) -> list[str]:
        chosen = [it for it in data.repositories if clones.has(it) == present]
        return [command for it in chosen for command in clones.commands(it)]

    if cloning := commands(present=False):
        raise SourceError(advice("a clone is missing. Run:", cloning))
    restore = advice("To restore the sources, losing any edits to them:", commands(present=True))
    try:
        files = data.convert(clones)
    except FileNotFoundError as error:
        raise SourceError(f"{error.filename} is missing. {restore}") from error
    except (ValueError, LookupError, ArithmeticError, zipfile.BadZipFile) as error:
        cause = f"{clones.last_read}, or a file read before it, is not as expected ({error})"
        raise SourceError(f"{cause}. {restore}") from error
    if clones.fingerprint() == data.fingerprint:
        return files, None
    return files, f"its sources differ from the checked ones, so its figures may too. {restore}"


def write(files: dict[str, str], folder: Path) -> None:
    """The folder appears whole or not at all, since thalweg runs any set that it finds."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent, prefix=".") as scratch:
        draft = Path(scratch, folder.name)
        draft.mkdir()
        for name, text in files.items():
            (draft / name).write_text(text, encoding="utf-8", newline="\n")
        draft.rename(folder)


def prepare(name: str, clones: Path, out: Path) -> bool:
    """Whether the set's folder is there afterwards."""
    folder = out / name
    if folder.is_dir():
        print(f"{name}: kept {folder} as it is; remove it to convert again")
        return True
    try:
        files, warning = convert(SETS[name], clones)
        write(files, folder)
    except (SourceError, OSError) as error:
        print(f"{name}: not converted: {error}", file=sys.stderr)
        return False
    print(f"{name}: wrote {len(files)} files to {folder}")
    if warning:
        print(f"{name}: warning: {warning}", file=sys.stderr)
    return True


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, epilog="docs/measured-data.md has the credits and the terms."
    )
    parser.add_argument("clones", metavar="CLONES", type=Path, help="the folder of clones")
    parser.add_argument("out", metavar="OUT", type=Path, help="gets a folder for each set")
    parser.add_argument(
        "sets", metavar="SET", nargs="*", default=[], help=f"{', '.join(SETS)} (default: all)"
    )
    options = parser.parse_args(arguments)
    for name in options.sets:
        if name not in SETS:
            parser.error(f"there is no set {name}; the sets are {', '.join(SETS)}")
    ready = [prepare(name, options.clones, options.out) for name in options.sets or SETS]
    return 0 if all(ready) else 1


if __name__ == "__main__":
    sys.exit(main())
