"""Rename a heading, or merge it into another, in the authority list and in every linked record."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from isis.database import Database
from isis.errors import InputError
from isis.progress import Progress, silent, tracked
from isis.record import Field
from isis.vocabulary import changes
from isis.vocabulary.changes import Edit
from isis.vocabulary.folding import match_key
from isis.vocabulary.links import Link, linked_catalogues
from isis.vocabulary.thesaurus import Relation, Term, Thesaurus, with_field

Catalogues = Sequence[tuple[Database, Sequence[Link]]]


@dataclass(frozen=True, slots=True)
class Plan:
    """What would change. Nothing does until `apply`."""

    thesaurus: Thesaurus
    description: str
    edits: list[Edit]

    def preview(self) -> Iterator[str]:
        for edit in self.edits:
            yield f"{edit.db.name} MFN {edit.mfn}"
            yield from (f"  {line}" for line in edit.differences())

    def apply(self) -> None:
        changes.apply(self.thesaurus, self.description, self.edits)


def plan_rename(
    thesaurus: Thesaurus, old: str, new: str, catalogues: Catalogues | None = None, progress: Progress = silent
) -> Plan:
    """Without `catalogues`, those linked to the thesaurus are found."""
    term, new = thesaurus[old], new.strip()
    if not new:
        raise InputError("the new heading is empty")
    if (taken := thesaurus.get(new)) and taken.mfn != term.mfn:
        raise InputError(f"{thesaurus.db.path}: '{taken.name}' is already there (MFN {taken.mfn}); use merge")
    edits = []
    for record in thesaurus.db.records():
        after = _relinked(thesaurus, record.fields, term, new)
        if match_key(record.get(thesaurus.tags["term"])) == term.key:
            after = [
                (tag, new if tag == thesaurus.tags["term"] and match_key(text) == term.key else text)
                for tag, text in after
            ]
            after = _without_links_to(thesaurus, after, new)
        edits.append(Edit(thesaurus.db, record.mfn, record.fields, after))
    edits += _catalogue_edits(thesaurus, catalogues, term, new, progress)
    return Plan(thesaurus, f"renaming '{term.name}' to '{new}'", [each for each in edits if each.before != each.after])


def plan_merge(
    thesaurus: Thesaurus, old: str, into: str, catalogues: Catalogues | None = None, progress: Progress = silent
) -> Plan:
    """The old term's notes and relations move to the other, and it stays as a USE reference to it."""
    term, target = thesaurus[old], thesaurus[into]
    if term.mfn == target.mfn:
        raise InputError(f"{thesaurus.db.path}: '{term.name}' cannot be merged into itself")
    if any(match_key(name) != term.key for name in target[Relation.USE]):
        raise InputError(f"{thesaurus.db.path}: '{target.name}' is not preferred; USE '{target[Relation.USE][0]}'")
    db = thesaurus.db
    moving = _link_tags(thesaurus) | {thesaurus.tags["scope_note"], thesaurus.tags["equivalent"]}
    staying = {thesaurus.tags["use"], thesaurus.tags["top_term"]}
    edits = []
    for record in db.records():
        if record.mfn == term.mfn:
            after = with_field(
                [each for each in record.fields if each[0] not in moving], thesaurus.tag("use"), target.name
            )
        elif record.mfn == target.mfn:
            after = record.fields
            for tag, text in db[term.mfn].fields:
                if tag in moving - staying and (tag, match_key(text)) not in [(t, match_key(x)) for t, x in after]:
                    after = with_field(after, tag, text)
            after = _without_links_to(thesaurus, _without_links_to(thesaurus, after, term.name), target.name)
            after = with_field(after, thesaurus.tag("used_for"), term.name)
        elif match_key(record.get(thesaurus.tags["term"])) in map(match_key, term[Relation.USE]):
            after = _without_links_to(thesaurus, record.fields, term.name)
        else:
            after = _relinked(thesaurus, record.fields, term, target.name)
        edits.append(Edit(db, record.mfn, record.fields, after))
    edits += _catalogue_edits(thesaurus, catalogues, term, target.name, progress)
    description = f"merging '{term.name}' into '{target.name}'"
    return Plan(thesaurus, description, [each for each in edits if each.before != each.after])


def _link_tags(thesaurus: Thesaurus) -> set[int]:
    """Top terms count only once their tag is on record, since the usual one may hold something else."""
    declared = thesaurus.db.settings.get(["tags", "top_term"], int)
    return {thesaurus.tags[relation.value] for relation in Relation} | ({declared} if declared else set())


def _without_links_to(thesaurus: Thesaurus, fields: list[Field], name: str) -> list[Field]:
    tags = _link_tags(thesaurus)
    return [(tag, text) for tag, text in fields if tag not in tags or match_key(text) != match_key(name)]


def _relinked(thesaurus: Thesaurus, fields: list[Field], term: Term, new: str) -> list[Field]:
    tags, key = _link_tags(thesaurus), term.key
    return _without_repeats(
        fields, [(tag, new if tag in tags and match_key(text) == key else text) for tag, text in fields]
    )


def _without_repeats(before: list[Field], after: list[Field]) -> list[Field]:
    """Leave out a changed field that has become the same as another."""
    seen = (
        {(new[0], match_key(new[1])) for old, new in zip(before, after, strict=True) if old == new}
        if before != after
        else set()
    )
    kept = []
    for old, new in zip(before, after, strict=True):
        if old == new:
            kept.append(new)
        elif (identity := (new[0], match_key(new[1]))) not in seen:
            seen.add(identity)
            kept.append(new)
    return kept


def _catalogue_edits(
    thesaurus: Thesaurus, catalogues: Catalogues | None, term: Term, new: str, progress: Progress
) -> Iterator[Edit]:
    for db, links in linked_catalogues(thesaurus.db) if catalogues is None else catalogues:
        by_tag = {link.tag: link for link in links}
        for record in tracked(db.records(), db.next_mfn - 1, progress):
            after = [
                (tag, _replaced(by_tag[tag], text, term, new) if tag in by_tag else text) for tag, text in record.fields
            ]
            if after != record.fields:
                yield Edit(db, record.mfn, record.fields, _without_repeats(record.fields, after))


def _replaced(link: Link, text: str, term: Term, new: str) -> str:
    key = term.key
    others = [match_key(heading) for heading in link.headings(text)]
    for start, end in reversed(link.spans(text)):
        if match_key(text[start:end]) != key:
            continue
        if match_key(new) != key and match_key(new) in others and text[start - 1 : start] + text[end : end + 1] == "<>":
            text = text[: start - 1] + text[end + 1 :]  # the list of terms has the new one already
        else:
            text = text[:start] + new + text[end:]
    return text
