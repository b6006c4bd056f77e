"""The pages for requests that lead nowhere."""

import sys

from django.db import OperationalError
from django.http import HttpRequest, HttpResponse

from lotsizing.web.rendering import refusal


def without_token(request: HttpRequest, reason: str = "") -> HttpResponse:
    return refusal(request, "token", 403)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refusal(request, "token", 400)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refusal(request, "missing", 404)


def failed(request: HttpRequest) -> HttpResponse:
    return refusal(request, "disk" if isinstance(sys.exception(), OperationalError) else "failed", 500)
