"""Printed products: sorted catalogues, KWIC indexes, cards and SDI bulletins, as text, RTF or HTML.

Each product is a stream of `blocks.Block`, which `plain`, `rtf` or `html` lays out. `printing` ties them together.
"""
