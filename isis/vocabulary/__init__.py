"""Thesauri and authority lists: ordinary databases with one record a term, and the catalogues linked to them."""
