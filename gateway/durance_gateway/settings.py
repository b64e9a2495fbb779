"""The gateway's settings, read from `DURANCE_*` environment variables."""

from pydantic import AnyHttpUrl, PositiveFloat
from pydantic_settings import BaseSettings, SettingsConfigDict

from durance_shared.operations import Service


class Settings(BaseSettings):
    """A service with no URL runs inside the gateway's process."""

    model_config = SettingsConfigDict(env_prefix="DURANCE_", env_ignore_empty=True)

    allocation_url: AnyHttpUrl | None = None
    component_life_url: AnyHttpUrl | None = None
    system_rollup_url: AnyHttpUrl | None = None
    wear_url: AnyHttpUrl | None = None
    service_timeout: PositiveFloat = 120
    """Seconds to wait for one call to a service."""

    def url_of(self, service: Service) -> str | None:
        url = getattr(self, f"{service.replace('-', '_')}_url")
        return None if url is None else str(url)
