"""The text files that describe a database and its installation."""
