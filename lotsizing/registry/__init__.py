"""Which plugins are installed, and what each declares. Nothing here runs one."""
