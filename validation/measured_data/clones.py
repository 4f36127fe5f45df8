"""The repositories that hold the measurements, and the user's clones of them."""

import hashlib
import shlex
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Repository:
    github: str
    commit: str

    @property
    def folder(self) -> str:
        return self.github.split("/")[1]


ANUGA = Repository("anuga-community/anuga_core", "101cb6d24daf70cba108662ca3e7214a8a149df3")
ERSING = Repository(
    "patrickersing/paper-2024-es_hydrostatic_reconstruction",
    "649a526a09590b5357e9f757db111ff45ffe637b",
)
FREESURF = Repository("nmartin198/MOD_FreeSurf2D", "8a5436dc52066aa41f1bc1f16409a67f5525f374")
LANDSPILL = Repository(
    "barbagroup/geoclaw-landspill-paper", "6291f9629742ae42bf3be1ecb787deca22dc45ff"
)
PTHA = Repository("GeoscienceAustralia/ptha", "81de1030e82b8cd1f52899280e6093451e54ad8b")
TELEMAC = Repository("ogoe/OpenTelemac", "0e7a83278e8d9c8b9bf7390a2e9e113432ec0c5f")


class Clones:
    """A folder of clones, each under its repository's name. Remembers what was read."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.last_read: Path | None = None
        self._digests: dict[str, bytes] = {}

    def has(self, repository: Repository) -> bool:
        return (self.root / repository.folder).is_dir()

    def commands(self, repository: Repository) -> list[str]:
        """What puts the repository's files in place."""
        folder = shlex.quote(str(self.root / repository.folder))
        if self.has(repository):
            return [f"git -C {folder} checkout --force {repository.commit}"]
        return [
            f"git clone https://github.com/{repository.github} {folder}",
            f"git -C {folder} checkout {repository.commit}",
        ]

    def binary(self, repository: Repository, path: str) -> bytes:
        self.last_read = self.root / repository.folder / path
        content = self.last_read.read_bytes()
        # Git may change line ends on checkout.
        self._digests[path] = hashlib.sha256(content.replace(b"\r\n", b"\n")).digest()
        return content

    def text(self, repository: Repository, path: str) -> str:
        return self.binary(repository, path).decode("utf-8-sig", errors="replace")

    def fingerprint(self) -> str:
        """Of all the files read so far."""
        digests = b"".join(digest for _, digest in sorted(self._digests.items()))
        return hashlib.sha256(digests).hexdigest()[:16]
