"""Promotions, selling prices and other drivers, in the calendar and in the sales."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("web", "0001_initial")]

    operations = [
        migrations.AddField(model_name="event", name="drivers", field=models.JSONField(default=dict)),
        migrations.AddField(model_name="salesday", name="drivers", field=models.JSONField(default=dict)),
        migrations.AddField(model_name="salesday", name="observed_drivers", field=models.JSONField(default=dict)),
    ]
