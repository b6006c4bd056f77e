"""The app's routes. Those of pages are released, so a bookmark keeps working."""

from datetime import date

from django.urls import path, register_converter

from lotsizing.web.views import (
    calendar,
    catalogue,
    count,
    devices,
    dishes,
    errors,
    history,
    items,
    make,
    orders,
    receive,
    reports,
    sent,
    settings,
    setup,
    suppliers,
    today,
    uploads,
    waste,
    why,
)


class _Day:
    regex = r"\d{4}-\d\d-\d\d"
    to_python = staticmethod(date.fromisoformat)
    to_url = staticmethod(str)


register_converter(_Day, "day")

urlpatterns = [
    path("", today.today, name="today"),
    path("status", today.status, name="status"),
    path("dismiss", today.dismiss, name="dismiss"),
    path("setup", setup.setup, name="setup"),
    path("setup/example", setup.load_example, name="example"),
    path("setup/own", setup.remove_example, name="own"),
    path("upload/<slug:kind>", uploads.upload, name="upload"),
    path("upload/<slug:kind>/<slug:token>", uploads.preview, name="preview"),
    path("count", count.count, name="count"),
    path("make", make.make, name="make"),
    path("orders", orders.orders, name="orders"),
    path("orders/<int:supplier>/<day:arrives>", orders.change_or_send, name="order"),
    path("why/<int:pk>", why.why, name="why"),
    path("sent/<int:pk>", sent.sent, name="sent"),
    path("sent/<int:pk>/file", sent.file, name="sent-file"),
    path("receive", receive.receive, name="receive"),
    path("receive/<int:pk>/<day:day>", receive.delivery, name="delivery"),
    path("waste", waste.waste, name="waste"),
    path("calendar", calendar.calendar, name="calendar"),
    path("items", catalogue.items, name="items"),
    path("items/<int:pk>", items.item, name="item"),
    path("dishes", catalogue.dishes, name="dishes"),
    path("dishes/<int:pk>", dishes.dish, name="dish"),
    path("products/<int:pk>/retire", catalogue.retire, name="retire"),
    path("suppliers", suppliers.suppliers, name="suppliers"),
    path("suppliers/<int:pk>", suppliers.supplier, name="supplier"),
    path("reports", reports.reports, name="reports"),
    path("history", history.history, name="history"),
    path("history/<int:pk>", history.entry, name="entry"),
    path("more", settings.more, name="more"),
    path("settings", settings.settings, name="settings"),
    path("settings/export", settings.export, name="export"),
    path("phones", devices.phones, name="phones"),
    path("pair/<str:code>", devices.pair, name="pair"),
]
handler400, handler404, handler500 = errors.bad_request, errors.not_found, errors.failed
