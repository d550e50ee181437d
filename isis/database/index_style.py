"""An existing index decides: find the tables, and the program's rules, that reproduce its terms."""

from contextlib import suppress
from dataclasses import replace
from string import digits, punctuation

from isis.database.dictionary import Finding, Style
from isis.database.indexer import Indexer
from isis.database.style_contest import Contest
from isis.errors import InputError, IsisError
from isis.indexing.comparison import Agreement, IndexSample
from isis.language import _
from isis.record import Record, split_subfields

# Copying a folder can leave its files so far apart in age.
_COPYING_SECONDS = 60
_ACCENTED_CAPITALS = "ÀÁÂÃÄÅÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝ"


def named_style(index: Indexer, tables: str, place: str) -> Style:
    if tables not in index.choices:
        cause = (
            _("no ISISUC.TAB or ISISAC.TAB was found")
            if tables == "files"
            else _("there are no tables '{tables}'", tables=tables)
        )
        raise InputError(
            _("{place}: {cause}; choose from {choices}", place=place, cause=cause, choices=", ".join(index.choices))
        )
    return Style(tables, index.db.dialect)


def portable_style(index: Indexer) -> Style | None:
    """For a copy in another encoding, where the tables do not apply: what they add to the usual ones, if anything."""
    tables = index.tables
    letters = "".join(each for each in digits + punctuation if tables.words(each))
    kept = "".join(each for each in _ACCENTED_CAPITALS if tables.upper(each.lower()) == each)
    return Style("unicode", index.style.dialect, letters, kept) if letters or kept else None


def _indexed_records(index: Indexer, sample: IndexSample) -> list[Record]:
    """Programs that load an index from outside leave its records marked as new."""
    store, records = index.db.store, []
    for mfn in sample.mfns:
        with suppress(IsisError):
            raw = store.read_indexed(mfn) or (store.read(mfn) if mfn <= sample.highest else None)
            if raw and not raw.deleted:
                records.append(index.db.decode(raw))
    return records


def _by_words(index: Indexer, styles: list[Style], sample: IndexSample, records: list[Record]) -> Style:
    """With no FST that fits, the tables under which most accented words, subfields and fields are in the dictionary."""
    texts = [text for record in records for __, text in record.fields if not text.isascii()]
    texts += [part for text in texts if "^" in text for __, part in split_subfields(text) if not part.isascii()]

    def known(style: Style) -> int:
        index.adopt(style)
        words = [word for text in texts for word in text.split() if not word.isascii()]
        return sample.known(map(index.key, [*texts, *words]))

    return max(styles, key=known)


def _may_ignore_stopwords(index: Indexer) -> bool:
    """CISIS uses a stopword file only when told to. One that is newer than the index, though, is there to be used."""
    db = index.db
    foreign = db.dialect == "cisis" and (db.files.abcd is not None or not db.settings.encoding)
    return foreign and db.files.path("stw").stat().st_mtime < db.files.path("ifp").stat().st_mtime + _COPYING_SECONDS


def examine(index: Indexer) -> Finding:
    db = index.db
    styles = [Style(name, db.dialect) for name in index.choices]
    if chosen := db.settings.get(["tables"], str):
        styles = [named_style(index, chosen, f"{db.settings.path}: tables")]
    if db.store.index.problem:
        return Finding(styles[0], False)
    try:
        # Formats and their exits upper-case text too, so some style must be in force meanwhile.
        index.adopt(styles[0])
        return _examine(index, styles)
    except IsisError:
        return Finding(styles[0], False)  # a damaged index is reported by whatever reads it next
    finally:
        index.adopt(None)


def _examine(index: Indexer, styles: list[Style]) -> Finding:
    db = index.db
    try:
        rules = index.own_rules()
    except IsisError:
        rules = []  # an FST with a mistake must not stop a search; an inversion reports it
    sample = IndexSample(db.store, index.extractor(rules).tags if rules else None, db.encoding)
    records = _indexed_records(index, sample)
    try:
        contest = Contest(index, rules, sample, records, styles[0])
        contest.vary(styles)
        style, agreement = contest.best, contest.agreement
        if db.files.find("stw"):
            # The terms of a stopword that is newer than the index are too few for the sample to meet by chance.
            without = replace(style, ignores_stopwords=True)
            if (other := contest.measure(without)).shared > agreement.shared:
                if (
                    _may_ignore_stopwords(index)
                    and other.shared - other.differing > agreement.shared - agreement.differing
                ):
                    style, agreement = without, other
                elif not agreement.differing:
                    return Finding(style, False)
    except IsisError:
        style, agreement = styles[0], Agreement(0, 1)
    if agreement.differing and not (agreement.shared or agreement.found):
        style = _by_words(index, styles, sample, records)
    return Finding(style, not agreement.differing, agreement.other_lines)
