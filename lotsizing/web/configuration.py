"""Django's settings. Which database is open, and which hosts are served, is set later."""

from pathlib import Path

import django
from django.conf import settings

LARGEST_UPLOAD = 50 * 2**20
_HERE = Path(__file__).parent


def configure() -> None:
    if settings.configured:
        return
    sqlite = {"transaction_mode": "IMMEDIATE", "timeout": 10, "init_command": "PRAGMA synchronous=EXTRA"}
    settings.configure(
        DEBUG=False,
        ALLOWED_HOSTS=[],
        INSTALLED_APPS=["lotsizing.web"],
        DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:", "OPTIONS": sqlite}},
        DEFAULT_AUTO_FIELD="django.db.models.AutoField",
        ROOT_URLCONF="lotsizing.web.urls",
        MIDDLEWARE=[
            "lotsizing.web.access.known_hosts",
            "django.middleware.security.SecurityMiddleware",
            "whitenoise.middleware.WhiteNoiseMiddleware",
            "lotsizing.web.languages.in_own_language",
            "lotsizing.web.access.known_devices",
            "django.middleware.csrf.CsrfViewMiddleware",
            "django.contrib.messages.middleware.MessageMiddleware",
        ],
        TEMPLATES=[
            {
                "BACKEND": "django.template.backends.jinja2.Jinja2",
                "DIRS": [_HERE / "templates"],
                "OPTIONS": {"environment": "lotsizing.web.rendering.environment"},
            }
        ],
        FORM_RENDERER="django.forms.renderers.Jinja2",
        MESSAGE_STORAGE="django.contrib.messages.storage.cookie.CookieStorage",
        STATIC_URL="/static/",
        STATIC_ROOT=_HERE / "static",
        WHITENOISE_MAX_AGE=0,
        WHITENOISE_ALLOW_ALL_ORIGINS=False,
        CSRF_COOKIE_NAME="lotsizing_csrf",
        CSRF_COOKIE_HTTPONLY=True,
        CSRF_FAILURE_VIEW="lotsizing.web.views.errors.without_token",
        SECURE_CROSS_ORIGIN_OPENER_POLICY=None,  # Browsers complain of it over plain HTTP.
        DATA_UPLOAD_MAX_NUMBER_FIELDS=20_000,
        DATA_UPLOAD_MAX_NUMBER_FILES=400,
        LANGUAGE_CODE="en",
        LANGUAGES=[("en", "English"), ("es", "Español")],
        USE_TZ=False,
        TIME_ZONE=None,
        LOGGING={
            "version": 1,
            "disable_existing_loggers": False,
            "handlers": {"errors": {"class": "logging.StreamHandler", "level": "ERROR"}},
            "loggers": {
                "django": {"handlers": [], "level": "CRITICAL"},
                "django.request": {"handlers": ["errors"], "level": "ERROR", "propagate": False},
                "waitress": {"level": "ERROR"},
            },
        },
    )
    django.setup()
