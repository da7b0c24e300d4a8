"""Lists that come in pages when `page` or `limit` is sent."""

from collections.abc import Callable
from typing import Generic, TypeVar

from typing_extensions import TypedDict

from nutikas_live.predictions.shapes.requests import PageQuery

Item = TypeVar("Item")

DEFAULT_LIMIT = 50


class Pagination(TypedDict):
    page: int
    limit: int
    totalPages: int
    totalItems: int


class PageOf(TypedDict, Generic[Item]):
    data: list[Item]
    pagination: Pagination


def page_of(query: PageQuery, total: int, fetch: Callable[[int, int], list[Item]]) -> PageOf[Item]:
    """`fetch` takes SQL's limit and offset."""
    page, limit = query.page or 1, query.limit or DEFAULT_LIMIT
    return {
        "data": fetch(limit, (page - 1) * limit),
        "pagination": {"page": page, "limit": limit, "totalPages": -(-total // limit), "totalItems": total},
    }


def listing(query: PageQuery, total: int, fetch: Callable[[int, int], list[Item]]) -> list[Item] | PageOf[Item]:
    return page_of(query, total, fetch) if query.page or query.limit else fetch(total, 0)
