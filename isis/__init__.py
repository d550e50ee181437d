"""Micro CDS/ISIS databases, formats and programs."""
