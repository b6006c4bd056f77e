"""The problem and its rules: instances, the audit, solutions and results. Nothing here knows of plugins."""
