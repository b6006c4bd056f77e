"""Who gets in: the computer that runs the app, and the devices that were paired from it."""

import secrets
from datetime import timedelta
from hashlib import sha256
from ipaddress import ip_address

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.request import split_domain_port

from lotsizing.web.data import days
from lotsizing.web.languages import Respond
from lotsizing.web.models import Device
from lotsizing.web.rendering import refusal

OWN_HOSTS = ("localhost", "127.0.0.1")
COOKIE = "lotsizing_device"
CODE_MINUTES = 5
_POLICY = "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'; object-src 'none'"


def known_hosts(respond: Respond) -> Respond:
    """Middleware. A page of another site can point its own name at this computer, but cannot change that name."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if split_domain_port(request.headers.get("Host", ""))[0] not in settings.ALLOWED_HOSTS:
            return HttpResponse("This host name is not served.", content_type="text/plain", status=400)
        response = respond(request)
        response["Content-Security-Policy"] = _POLICY
        response.setdefault("Cache-Control", "no-store")
        return response

    return middleware


def known_devices(respond: Respond) -> Respond:
    """Middleware. It gives a request `is_office`, and the name of its `device`."""

    def middleware(request: HttpRequest) -> HttpResponse:
        is_near = ip_address(request.META["REMOTE_ADDR"]).is_loopback
        request.is_office, request.device = is_near and split_domain_port(request.get_host())[0] in OWN_HOSTS, ""
        if not request.is_office and not request.path.startswith("/pair/"):
            device = Device.objects.filter(digest=_digest(request.COOKIES.get(COOKIE, "")), is_paired=True).first()
            if device is None:
                return refusal(request, "unpaired", 403)
            request.device = device.name
        return respond(request)

    return middleware


def new_code() -> str:
    """It replaces any code that was not used."""
    code = secrets.token_urlsafe(16)
    with transaction.atomic():
        Device.objects.filter(is_paired=False).delete()
        Device.objects.create(digest=_digest(code), created=days.now())
    return code


def is_valid(code: str) -> bool:
    return bool(_waiting(code).exists())


def pair(code: str, name: str) -> str | None:
    """The device's own secret, if the code was valid. It is used up then."""
    secret = secrets.token_urlsafe(32)
    return secret if _waiting(code).update(digest=_digest(secret), name=name, is_paired=True) else None


def _waiting(code: str) -> QuerySet:
    since = days.now() - timedelta(minutes=CODE_MINUTES)
    return Device.objects.filter(digest=_digest(code), is_paired=False, created__gte=since)


def _digest(secret: str) -> str:
    return sha256(secret.encode()).hexdigest()
