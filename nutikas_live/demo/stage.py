"""What the demo's other competitions are built on."""

from dataclasses import dataclass

from nutikas_live.core.clock import Clock
from nutikas_live.demo.client import Client
from nutikas_live.demo.race import SimulatedRace


@dataclass(frozen=True, slots=True)
class Stage:
    """`organiser` is also an admin, `runner` is the visitor's own account, and `phones` scans for every team."""

    organiser: Client
    runner: Client
    phones: Client
    past: SimulatedRace
    live: SimulatedRace
    clock: Clock
