"""Each step from one released form of shop.db to the next. A released step is never changed."""
