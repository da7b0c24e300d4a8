"""One account's calls to the REST API."""

from typing import Any

import aiohttp

IDENTITY = "/api/v1/identity/account"


class Client:
    def __init__(self, session: aiohttp.ClientSession, email: str, password: str) -> None:
        self.session = session
        self._login = {"email": email, "password": password}
        self._jwt = ""

    async def register(self, first_name: str, last_name: str) -> None:
        names = {"firstname": first_name, "lastname": last_name}
        self._jwt = (await self._send("POST", f"{IDENTITY}/register", self._login | names))["jwt"]

    async def call(self, method: str, path: str, body: object = None) -> Any:
        """Signs in when it has to."""
        try:
            return await self._send(method, path, body)
        except aiohttp.ClientResponseError as error:
            if error.status != 401:
                raise
        self._jwt = (await self._send("POST", f"{IDENTITY}/login", self._login))["jwt"]
        return await self._send(method, path, body)

    async def _send(self, method: str, path: str, body: object) -> Any:
        headers = {"Authorization": f"Bearer {self._jwt}"}
        content: dict[str, Any] = {"data" if isinstance(body, aiohttp.FormData) else "json": body}
        async with self.session.request(method, path, headers=headers, raise_for_status=True, **content) as response:
            return None if response.status == 204 else await response.json()
