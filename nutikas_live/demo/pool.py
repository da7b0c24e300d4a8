"""The demo's pool."""

from nutikas_live.demo.stage import Stage


async def prepare(stage: Stage) -> dict[str, str]:
    """Returns the links to print: a label, and a path."""
    return {}
