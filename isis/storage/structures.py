"""Every binary structure of the old files, declared once. The `struct` formats of the hot loops derive from these."""

import struct
from functools import cache, lru_cache
from typing import Any

from construct import Bytes, Int8ul, Int16sl, Int16ul, Int32sl, Int32ul, Padding, Struct

ORDER = 5
"""A node or leaf of a B*tree has room for twice this many keys."""

CONTROL = Struct(
    "mfn" / Int32sl,  # always 0
    "next_mfn" / Int32sl,
    "next_block" / Int32sl,
    "next_offset" / Int16ul,  # counted from 1
    "file_type" / Int8ul,  # 1 in a file of system messages
    "shift" / Int8ul,
    "backup_records" / Int32sl,
    "backup_deleted" / Int32sl,
    "entry_locks" / Int32sl,
    "exclusive_lock" / Int32sl,
)

TREE_CONTROL = Struct(
    "tree" / Int16sl,
    "node_order" / Int16sl,
    "leaf_order" / Int16sl,
    "buffers" / Int16sl,
    "first_level_buffers" / Int16sl,
    "levels" / Int16sl,  # of nodes below the root; -1 in an empty tree
    "root" / Int32sl,
    "nodes" / Int32sl,
    "leaves" / Int32sl,
    "normal" / Int16sl,
)
NODE_HEAD = Struct("number" / Int32sl, "count" / Int16sl, "tree" / Int16sl)
LEAF_HEAD = Struct(*NODE_HEAD.subcons, "next_leaf" / Int32sl)
POSTINGS_PLACE = Struct("block" / Int32sl, "word" / Int32sl)
SEGMENT_HEAD = Struct(*POSTINGS_PLACE.subcons, "total" / Int32sl, "count" / Int32sl, "capacity" / Int32sl)


def leader(aligned: bool, wide: bool) -> Any:
    return Struct(
        "mfn" / Int32sl,
        "length" / (Int32sl if wide else Int16sl),  # negative while an old program locks the record
        Padding(2 if aligned and not wide else 0),
        "previous_block" / Int32sl,
        "previous_offset" / Int16ul,
        Padding(2 if aligned and wide else 0),
        "base" / (Int32ul if wide else Int16ul),
        "field_count" / Int16ul,
        "status" / Int16ul,
    )


def directory_entry(aligned: bool, wide: bool) -> Any:
    size = Int32ul if wide else Int16ul
    return Struct("tag" / Int16ul, Padding(2 if aligned and wide else 0), "position" / size, "length" / size)


def node_entry(aligned: bool, key_size: int) -> Any:
    return Struct(*_key(aligned, key_size), "child" / Int32sl)  # a negative child is a leaf


def leaf_entry(aligned: bool, key_size: int) -> Any:
    return Struct(*_key(aligned, key_size), *POSTINGS_PLACE.subcons)


def _key(aligned: bool, size: int) -> tuple[Any, Any]:
    return "key" / Bytes(size), Padding(-size % 4 if aligned else 0)


def codes(declaration: Any) -> str:
    """The `struct` codes of a flat declaration."""
    return "".join(map(_code, declaration.subcons))


def _code(member: Any) -> str:
    if member.name is None:
        return "x" * int(member.sizeof())
    return str(member.subcon.fmtstr[1:]) if hasattr(member.subcon, "fmtstr") else f"{member.sizeof()}s"


def compiled(declaration: Any) -> struct.Struct:
    return struct.Struct("<" + codes(declaration))


class RecordFormats:
    """The `struct` formats of a master file. Those with a directory are made for each number of fields."""

    def __init__(self, aligned: bool, wide: bool) -> None:
        self.leader = compiled(leader(aligned, wide))
        entry = codes(directory_entry(aligned, wide))
        self.entry_size = struct.calcsize("<" + entry)
        self.directory = lru_cache(512)(lambda count: struct.Struct("<" + entry * count))


record_formats = cache(RecordFormats)


class TreeFormats:
    """The `struct` formats of one B*tree."""

    node_head = compiled(NODE_HEAD)
    leaf_head = compiled(LEAF_HEAD)

    def __init__(self, aligned: bool, key_size: int) -> None:
        self.key_size = key_size
        self.node_entry = compiled(node_entry(aligned, key_size))
        self.leaf_entry = compiled(leaf_entry(aligned, key_size))
        self.node_size = self.node_head.size + 2 * ORDER * self.node_entry.size
        self.leaf_size = self.leaf_head.size + 2 * ORDER * self.leaf_entry.size


tree_formats = cache(TreeFormats)
