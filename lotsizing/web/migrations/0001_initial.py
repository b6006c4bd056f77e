"""The first form of shop.db."""

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    operations = [
        migrations.CreateModel(
            name="Device",
            fields=[
                ("id", models.AutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("digest", models.TextField(unique=True)),
                ("name", models.TextField(default="")),
                ("created", models.DateTimeField()),
                ("is_paired", models.BooleanField(default=False)),
            ],
        ),
        migrations.CreateModel(
            name="Draft",
            fields=[
                ("id", models.AutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("topic", models.TextField(unique=True)),
                ("quantities", models.JSONField(default=dict)),
                ("version", models.IntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name="Entry",
            fields=[
                ("id", models.AutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.TextField()),
                ("key", models.TextField(null=True, unique=True)),
                ("title", models.TextField(default="")),
                ("entered", models.DateTimeField()),
                ("device", models.TextField(default="")),
                ("undone", models.DateTimeField(null=True)),
                ("edits", models.JSONField(default=list)),
            ],
        ),
        migrations.CreateModel(
            name="Product",
            fields=[
                ("id", models.AutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.TextField(unique=True)),
                ("kind", models.TextField(default="new")),
                ("till_names", models.JSONField(default=dict)),
                ("keys", models.JSONField(default=dict)),
                ("position", models.IntegerField(default=0)),
                ("is_retired", models.BooleanField(default=False)),
                ("version", models.IntegerField(default=0)),
            ],
            options={"ordering": ("position", "id")},
        ),
        migrations.CreateModel(
            name="SeenFile",
            fields=[
                ("id", models.AutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("path", models.TextField(unique=True)),
                ("stamp", models.TextField()),
                ("digest", models.TextField()),
                ("problem", models.TextField(default="")),
                ("has_changed", models.BooleanField(default=False)),
            ],
        ),
        migrations.CreateModel(
            name="Settings",
            fields=[
                ("id", models.AutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("secret", models.TextField(default="")),
                ("revision", models.IntegerField(default=0)),
                ("version", models.IntegerField(default=0)),
                ("buyer", models.JSONField(default=dict)),
                ("currency", models.TextField(default="")),
                ("method", models.JSONField(default=dict)),
                ("reading", models.JSONField(default=dict)),
                ("capacities", models.JSONField(default=dict)),
                ("till", models.JSONField(default=list)),
                ("others", models.JSONField(default=list)),
                ("notes", models.JSONField(default=list)),
                ("first_day", models.DateField(null=True)),
                ("follows_clock", models.BooleanField(default=False)),
                ("is_example", models.BooleanField(default=False)),
            ],
        ),
        migrations.CreateModel(
            name="Supplier",
            fields=[
                ("id", models.AutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.TextField(unique=True)),
                ("keys", models.JSONField(default=dict)),
                ("is_retired", models.BooleanField(default=False)),
                ("version", models.IntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name="RecipeLine",
            fields=[
                ("id", models.AutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("quantity", models.FloatField()),
                ("since", models.DateField(null=True)),
                (
                    "dish",
                    models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="+", to="web.product"),
                ),
                (
                    "part",
                    models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="+", to="web.product"),
                ),
            ],
        ),
        migrations.CreateModel(
            name="SalesDay",
            fields=[
                ("id", models.AutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField(db_index=True)),
                ("first_minute", models.IntegerField(null=True)),
                ("last_minute", models.IntegerField(null=True)),
                ("sold", models.JSONField()),
                ("sold_out", models.JSONField(default=list)),
                ("entry", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="web.entry")),
            ],
        ),
        migrations.CreateModel(
            name="Purchase",
            fields=[
                ("id", models.AutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("ordered", models.DateField(null=True)),
                ("arrives", models.DateField(db_index=True)),
                ("number", models.TextField(default="")),
                (
                    "supplier",
                    models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, to="web.supplier"),
                ),
            ],
        ),
        migrations.AddField(
            model_name="product",
            name="supplier",
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, to="web.supplier"),
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                ("id", models.AutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField()),
                ("until", models.DateField()),
                ("factor", models.FloatField(default=1)),
                ("extra", models.FloatField(default=0)),
                ("expect", models.FloatField(null=True)),
                ("entry", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="web.entry")),
                (
                    "product",
                    models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, to="web.product"),
                ),
                (
                    "supplier",
                    models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, to="web.supplier"),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Record",
            fields=[
                ("id", models.AutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.TextField()),
                ("date", models.DateField()),
                ("quantity", models.FloatField()),
                ("topic", models.TextField(db_index=True)),
                ("is_current", models.BooleanField(default=True)),
                ("list_price", models.FloatField(default=0)),
                ("pack", models.FloatField(null=True)),
                ("is_awaited", models.BooleanField(default=False)),
                ("expiry", models.DateField(null=True)),
                ("place", models.TextField(default="")),
                ("when", models.IntegerField(default=-1)),
                ("price", models.FloatField(null=True)),
                ("ordered", models.DateField(null=True)),
                ("reason", models.TextField(default="")),
                ("extra", models.BooleanField(default=False)),
                ("entry", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="web.entry")),
                ("product", models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="web.product")),
                (
                    "purchase",
                    models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, to="web.purchase"),
                ),
            ],
            options={"indexes": [models.Index(fields=["kind", "date"], name="record_by_day")]},
        ),
    ]
