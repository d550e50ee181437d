"""From records to postings: the indexing techniques of an FST, keys, and the sorting behind a full inversion.

The modules are imported one by one, since a search needs `keys` and `postings` alone.
"""
