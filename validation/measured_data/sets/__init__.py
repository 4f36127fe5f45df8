"""The sets, by their folders. A converter returns the text of each file, by its name."""

from collections.abc import Callable
from dataclasses import dataclass

from ..clones import ANUGA, ERSING, FREESURF, LANDSPILL, PTHA, TELEMAC, Clones, Repository
from . import bellos, cadam, kootenai, malpasset, merewether, monai, rhine, ucl


@dataclass(frozen=True)
class DataSet:
    convert: Callable[[Clones], dict[str, str]]
    repositories: list[Repository]
    # Of the source files at the repositories' commits.
    fingerprint: str


SETS = {
    "bellos_flume": DataSet(bellos.convert, [FREESURF], "a72448aa8090c18b"),
    "cadam_triangular_sill": DataSet(cadam.convert, [ERSING], "6a497a9595592efe"),
    "kootenai_reach1": DataSet(kootenai.convert, [FREESURF], "abed92dfbccce8af"),
    "malpasset": DataSet(malpasset.convert, [TELEMAC, LANDSPILL], "1db4e09e7d7d2f34"),
    "merewether": DataSet(merewether.convert, [ANUGA], "c9c234c6ee118284"),
    "monai_valley": DataSet(monai.convert, [ANUGA, PTHA], "00f4e01566a64b71"),
    "rhine_wesel": DataSet(rhine.convert, [TELEMAC], "cd98c34e0170362d"),
    "ucl_isolated_building": DataSet(ucl.convert, [PTHA], "3ec28bbe4f8aa3c9"),
}
