"""What the workstation knows and does apart from its widgets: the current database, preferences, editing rules."""
