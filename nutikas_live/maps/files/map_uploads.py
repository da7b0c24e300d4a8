"""A map's file on disk. Only the child process reads it into memory."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from nutikas_live.core.geography import Place
from nutikas_live.maps.files import map_pictures
from nutikas_live.maps.files.maps import MapFile, MapReading, read_map
from nutikas_live.maps.model.maps import Pin


@dataclass(frozen=True, slots=True)
class MapUpload:
    path: Path
    world_file: bytes | None = None
    crs: str | None = None

    def read(self, pins: Sequence[Pin], course: Sequence[Place]) -> MapReading:
        return read_map(MapFile(self.path.read_bytes(), self.world_file, self.crs), pins, course)

    def preview(self) -> bytes:
        return map_pictures.preview(self.path.read_bytes())
