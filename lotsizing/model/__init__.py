"""The problem and its rules: instances, solutions and the audit. Nothing here knows of plugins."""
