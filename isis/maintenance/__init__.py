"""Jobs on a whole database: check, repair, convert, compact, backup and restore. Each is a function in its module."""
