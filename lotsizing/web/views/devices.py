"""Phones: pairing one by a code on the office screen, and revoking it."""

import segno
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from lotsizing.web import access
from lotsizing.web.models import Device
from lotsizing.web.rendering import page, refusal, url

_LONGEST_COOKIE = 400 * 24 * 3600


def phones(request: HttpRequest) -> HttpResponse:
    if not request.is_office:
        return refusal(request, "office", 403)
    if (revoked := request.POST.get("revoke", "")).isdecimal():
        Device.objects.filter(pk=int(revoked[:9])).delete()
        return redirect("phones")
    links, picture = [], ""
    if request.method == "POST" and settings.LAN_ADDRESSES:
        path = url("pair", access.new_code())
        links = [f"http://{address}:{request.get_port()}{path}" for address in settings.LAN_ADDRESSES]
        picture = segno.make(links[0]).svg_inline(scale=6, border=3, light="#fff", title=_("The code to scan"))
    devices = Device.objects.filter(is_paired=True).order_by("created")
    is_on_lan = settings.LAN_ADDRESSES is not None
    return page(
        request,
        "phones",
        devices=devices,
        links=links,
        picture=picture,
        is_on_lan=is_on_lan,
        minutes=access.CODE_MINUTES,
    )


def pair(request: HttpRequest, code: str) -> HttpResponse:
    """Only a post uses the code up, since a camera's preview may open the link first."""
    if request.method != "POST":
        return render(request, "pair.html") if access.is_valid(code) else refusal(request, "code", 403)
    if (secret := access.pair(code, request.POST.get("name", "").strip()[:60] or _("A phone"))) is None:
        return refusal(request, "code", 403)
    response = redirect("today")
    response.set_cookie(access.COOKIE, secret, max_age=_LONGEST_COOKIE, httponly=True, samesite="Lax")
    return response
