"""Settings. Each is read from the environment as NUTIKAS_<NAME>, and is described in docs/settings.md."""

from pathlib import Path
from typing import Annotated, Any
from urllib.parse import urlsplit
from zoneinfo import available_timezones

from pydantic import Field, IPvAnyNetwork, SecretStr, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict


def _beside_database(settings: dict[str, Any]) -> Path:
    database: Path = settings.get("db", Path()).resolve()
    return database.parent / f"{database.stem}-backups"


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="NUTIKAS_", env_ignore_empty=True, validate_by_name=True, frozen=True)

    db: Path = Path("nutikas.db")
    # None turns backups off.
    backup_dir: Path | None = Field(default_factory=_beside_database)
    host: str = "127.0.0.1"
    port: int = Field(default=8080, ge=0, le=65535, validation_alias="PORT")
    public_url: str | None = None
    secret: SecretStr | None = Field(default=None, min_length=32)
    time_zone: str = "UTC"
    cors_origins: Annotated[tuple[str, ...], NoDecode] = ("*",)
    trusted_proxies: Annotated[tuple[IPvAnyNetwork, ...], NoDecode] = Field(
        default=("127.0.0.1", "::1"), validate_default=True
    )
    rate_limits: bool = True
    access_log: bool = False
    admin_token: SecretStr | None = None
    metrics_token: SecretStr | None = None
    # It may hold a password.
    broker: SecretStr | None = None
    open_instructor_signup: bool = False
    # Such as https://tile.example.org/{z}/{x}/{y}.png. With none, maps draw the course on a plain grid.
    tile_url: str | None = Field(default=None, pattern=r"^https?://[\w{}.:-]+/\S*$")
    tile_attribution: str = ""
    # Asked only about the units that organisers name.
    roc_url: str = Field(default="https://roc.olresultat.se/getpunches.asp", pattern=r"^https?://[^\s/]+(/\S*)?$")
    jwt_seconds: int = Field(default=3600, ge=1, le=30 * 86400)
    login_days: int = Field(default=30, ge=1, le=3650)
    # Each hash holds this much memory while it runs. Less makes a stolen database cheaper to crack.
    password_memory_kib: int = Field(default=65536, ge=8, le=2**21)
    # Writes that may wait for the writer. More rides out a longer stall, and makes each reply later.
    write_queue: int = Field(default=4096, ge=1)
    # Each costs a file descriptor and some memory: see docs/performance.md.
    max_sockets: int = Field(default=20_000, ge=1)

    @field_validator("backup_dir", mode="before")
    @classmethod
    def _a_folder_or_none(cls, value: Any) -> Any:
        return None if isinstance(value, str) and value.strip().lower() in ("none", "off") else value

    @field_validator("cors_origins", "trusted_proxies", mode="before")
    @classmethod
    def _comma_separated(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        return () if value == "none" else tuple(part.strip().rstrip("/") for part in value.split(",") if part.strip())

    @field_validator("public_url")
    @classmethod
    def _an_origin(cls, value: str | None) -> str | None:
        if value is None:
            return None
        parts = urlsplit(value)
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.path.strip("/") or parts.query:
            raise ValueError("must be a scheme and a host, such as https://live.example.org")
        return f"{parts.scheme}://{parts.netloc.lower()}"

    @field_validator("broker")
    @classmethod
    def _a_broker(cls, value: SecretStr | None) -> SecretStr | None:
        if value and not value.get_secret_value().startswith(("redis://", "rediss://", "unix://")):
            raise ValueError("must be an address such as redis://127.0.0.1:6379")
        return value

    @field_validator("time_zone")
    @classmethod
    def _a_zone(cls, value: str) -> str:
        if value != "UTC" and value not in available_timezones():
            raise ValueError("must be a time zone's name, such as Europe/Tallinn")
        return value
