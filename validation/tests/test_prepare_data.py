"""The command, on a clone with made-up records."""

import tomllib
from dataclasses import replace
from pathlib import Path

import pytest

from measured_data.clones import ERSING, LANDSPILL, TELEMAC, Clones
from measured_data.sets import SETS, cadam
from prepare_data import main

SILL = "cadam_triangular_sill"
Capture = pytest.CaptureFixture[str]


@pytest.fixture
def record(tmp_path: Path) -> Path:
    """The last gauge's file in a clone under `tmp_path`."""
    folder = tmp_path / ERSING.folder / cadam.FOLDER
    folder.mkdir(parents=True)
    for gauge in cadam.GAUGES:
        path = folder / f"G{gauge}_Experimental.csv"
        path.write_bytes(b"\xef\xbb\xbfX,Y\n2,0.2,,\n1,0.1,,\n,,,\n")
    return path


def prepare(root: Path, *sets: str) -> int:
    return main([str(root), str(root / "out"), *sets])


@pytest.mark.usefixtures("record")
def test_it_converts_what_it_can_and_says_what_to_clone(tmp_path: Path, capsys: Capture) -> None:
    assert prepare(tmp_path, "malpasset", SILL) == 1
    assert [path.name for path in (tmp_path / "out").iterdir()] == [SILL]
    depths = (tmp_path / "out" / SILL / "measured_depth.csv").read_text()
    assert depths.startswith("gauge,time_s,depth_m\nG4,1,0.1\nG4,2,0.2\nG10,1,0.1\n")
    said = capsys.readouterr().err
    for repository in (TELEMAC, LANDSPILL):
        assert f"{repository.github} {tmp_path / repository.folder}" in said
        assert repository.commit in said


@pytest.mark.usefixtures("record")
def test_a_folder_is_never_overwritten(tmp_path: Path, capsys: Capture) -> None:
    assert prepare(tmp_path, SILL) == 0
    bed = tmp_path / "out" / SILL / "bed.asc"
    bed.write_text("edited")
    assert prepare(tmp_path, SILL) == 0
    assert bed.read_text() == "edited"
    assert "kept" in capsys.readouterr().out


@pytest.mark.parametrize("content", [None, "", "X,Y\n1,deep\n"])
def test_a_missing_or_broken_file_is_named(
    tmp_path: Path, record: Path, capsys: Capture, content: str | None
) -> None:
    record.unlink()
    if content is not None:
        record.write_text(content)
    assert prepare(tmp_path, SILL) == 1
    said = capsys.readouterr().err
    assert str(record) in said
    assert ERSING.commit in said
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("old", "new", "warns"),
    [(b"\n", b"\r\n", False), (b"0.2", b"0.3", True)],
    ids=["ends", "value"],
)
def test_changed_values_give_a_warning_and_line_ends_do_not(
    tmp_path: Path,
    record: Path,
    capsys: Capture,
    monkeypatch: pytest.MonkeyPatch,
    old: bytes,
    new: bytes,
    warns: bool,
) -> None:
    clones = Clones(tmp_path)
    cadam.convert(clones)
    monkeypatch.setitem(SETS, SILL, replace(SETS[SILL], fingerprint=clones.fingerprint()))
    record.write_bytes(record.read_bytes().replace(old, new))
    assert prepare(tmp_path, SILL) == 0
    assert ("warning" in capsys.readouterr().err) == warns


def test_an_unknown_set_is_refused(tmp_path: Path, capsys: Capture) -> None:
    with pytest.raises(SystemExit, match="2"):
        prepare(tmp_path, "rhine")
    assert "rhine_wesel" in capsys.readouterr().err


def test_every_credited_set_has_a_converter_and_its_commits_in_the_manual() -> None:
    root = Path(__file__).parents[2]
    credited = tomllib.loads((root / "validation/credits.toml").read_text(encoding="utf-8"))
    assert {entry["folder"] for entry in credited["set"]} == set(SETS)
    manual = (root / "docs/measured-data.md").read_text(encoding="utf-8")
    assert all(it.commit in manual for data in SETS.values() for it in data.repositories)
