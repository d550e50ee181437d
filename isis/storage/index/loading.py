"""Writes a whole inverted file in one pass over the sorted terms, with full leaves and adjacent postings."""

from collections.abc import Iterable, Iterator, Mapping
from io import BytesIO
from itertools import compress, count, repeat
from operator import add, itemgetter, not_
from struct import Struct

from isis import kernels
from isis.storage.binary.disk import Appender, DiskFile
from isis.storage.binary.layouts import Layout
from isis.storage.binary.structures import POSTINGS_PLACE, SEGMENT_HEAD
from isis.storage.index.btree import FULL, NodeEntry, TreeControl, formats_of, pack_node
from isis.storage.index.postings import FILLER, NOWHERE, PER_BLOCK, SEGMENT, WORDS, Place, slot
from isis.storage.index.terms import POSTING, Terms

INDEX_EXTENSIONS = ("cnt", "n01", "l01", "n02", "l02", "ifp")
_PAYLOAD = 4 * WORDS
_NUMBERED = Struct(f"<I{_PAYLOAD}s")
_HEAD = SEGMENT_HEAD.size
_LAST_HEAD = _PAYLOAD - _HEAD - POSTING
"""A head and its first posting never span blocks."""
_NUMBER = Struct("<I").pack
_WORDS = {4 * word: _NUMBER(word) for word in range(WORDS)}
_ONLY_HEADS = {POSTING * count: SEGMENT_HEAD.pack(*NOWHERE, count, count, count) for count in range(PER_BLOCK)}
"""By the bytes of the postings, those of lists that lie in one block."""


def load_index(files: Mapping[str, DiskFile], layout: Layout, blocks: Iterable[Terms]) -> None:
    """Fill six empty files from terms that ascend by padded key."""
    postings = _PostingsLoader(files["ifp"])
    short, long = (_TreeLoader(files, layout, tree) for tree in (1, 2))
    laid_out = kernels.instead_of(lay_out, "loading")
    for terms in blocks:
        words, short_entries, long_entries = laid_out(terms, postings.used, layout)
        postings.add(words)
        short.add(short_entries)
        long.add(long_entries)
    postings.finish()
    files["cnt"].write(0, b"".join(tree.finish().pack(layout.aligned) for tree in (short, long)))


def lay_out(terms: Terms, used: int, layout: Layout) -> tuple[bytes, bytes, bytes]:
    """The words of the postings file that follow the `used` bytes so far, and the leaf entries of the two trees.

    Neither `used` nor the words include the numbers that start the blocks.
    """
    parts: list[bytes] = []
    places: list[bytes] = []
    number, offset = divmod(used, _PAYLOAD)
    block = _NUMBER(number + 1)
    for data in terms.postings_list():
        if offset > _LAST_HEAD:
            parts.append(FILLER * (_PAYLOAD - offset))
            number, offset, block = number + 1, 0, _NUMBER(number + 2)
        places.append(block + _WORDS[offset])
        if (size := len(data)) + offset <= _PAYLOAD - _HEAD:
            parts += _ONLY_HEADS[size], data
            offset += size + _HEAD
        else:
            parts.append(chain := _segments(data, number * _PAYLOAD + offset))
            number, offset = divmod(number * _PAYLOAD + offset + len(chain), _PAYLOAD)
            block = _NUMBER(number + 1)
    keys, entries = terms.key_list(), []
    is_long = list(map(layout.short_key.__lt__, map(len, keys)))
    for tree, chosen in (1, list(map(not_, is_long))), (2, is_long):
        formats = formats_of(layout, tree)
        padded = map(bytes.ljust, compress(keys, chosen), repeat(formats.key_size))
        entry = Struct(f"{formats.leaf_entry.size - POSTINGS_PLACE.size}s{POSTINGS_PLACE.size}s")
        entries.append(b"".join(map(entry.pack, padded, compress(places, chosen))))
    return b"".join(parts), entries[0], entries[1]


def _head_at(used: int) -> int:
    return used + -used % _PAYLOAD if used % _PAYLOAD > _LAST_HEAD else used


def _place(used: int) -> Place:
    return used // _PAYLOAD + 1, used % _PAYLOAD // 4


def _segments(data: bytes, used: int) -> bytes:
    """Postings that do not fit in what is left of a block."""
    words, total, step = bytearray(), len(data) // POSTING, POSTING * PER_BLOCK
    for start in range(0, total, SEGMENT):
        part = data[POSTING * start : POSTING * (start + SEGMENT)]
        head, count, following = _head_at(used + len(words)), len(part) // POSTING, NOWHERE
        if start + SEGMENT < total:
            block, word = slot(_place(head), count)
            following = _place(_head_at((block - 1) * _PAYLOAD + 4 * word))
        words += FILLER * (head - used - len(words)) + SEGMENT_HEAD.pack(
            *following, count if start else total, count, count
        )
        room = _PAYLOAD - head % _PAYLOAD - _HEAD
        if len(part) <= room:
            words += part
        else:
            words += part[: room & ~7] + FILLER * (room & 7)
            words += (FILLER * 4).join([part[at : at + step] for at in range(room & ~7, len(part), step)])
    return bytes(words)


def _pieces(data: bytes, size: int, number: int) -> Iterator[bytes]:
    return map(BytesIO(data).read, repeat(size, number))


class _PostingsLoader:
    def __init__(self, file: DiskFile) -> None:
        self._output = Appender(file)
        self._waiting = bytes(POSTINGS_PLACE.size)
        """The block not yet full, without its number."""
        self.used = len(self._waiting)

    def add(self, words: bytes) -> None:
        first = self.used // _PAYLOAD + 1
        self.used += len(words)
        words = self._waiting + words
        whole = len(words) - len(words) % _PAYLOAD
        self._output.add(b"".join(map(_NUMBERED.pack, count(first), _pieces(words, _PAYLOAD, whole // _PAYLOAD))))
        self._waiting = words[whole:]

    def finish(self) -> None:
        free = _head_at(self.used)
        self.add(FILLER * (free - free % _PAYLOAD + _PAYLOAD - self.used))
        self._output.flush()
        self._output.file.write(4, POSTINGS_PLACE.pack(*_place(free)))


class _TreeLoader:
    def __init__(self, files: Mapping[str, DiskFile], layout: Layout, tree: int) -> None:
        self._tree, self._layout, self._formats = tree, layout, formats_of(layout, tree)
        self._nodes, self._leaves = Appender(files[f"n0{tree}"]), Appender(files[f"l0{tree}"])
        self._size = self._formats.key_size
        self._entries = b""
        """Those of the leaf that may be the last."""
        self._children: list[NodeEntry] = []

    def add(self, entries: bytes) -> None:
        entries, children, tree = self._entries + entries, self._children, self._tree
        head, step, size = self._formats.leaf_head.pack, FULL * self._formats.leaf_entry.size, self._size
        leaves, first = list(_pieces(entries, step, (len(entries) - 1) // step)), len(children) + 1
        heads = map(head, count(first), repeat(FULL), repeat(tree), count(first + 1))
        self._leaves.add(b"".join(map(add, heads, leaves)))
        children += zip(map(itemgetter(slice(size)), leaves), count(-first, -1))
        self._entries = entries[len(leaves) * step :]

    def finish(self) -> TreeControl:
        control, formats = TreeControl(self._tree), self._formats
        if self._entries:
            last = len(self._children) + 1
            head = formats.leaf_head.pack(last, len(self._entries) // formats.leaf_entry.size, self._tree, 0)
            # The old programs know an unused entry by the zero that starts its key.
            self._leaves.add((head + self._entries).ljust(formats.leaf_size, b"\0"))
            self._children.append((self._entries[: self._size], -last))
            self._children[0] = b" " * self._size, -1
            control = self._write_nodes(control._replace(leaves=last))
        elif self._layout.short_key != 10:
            # Nothing else in an empty tree would tell its key length. The old programs never read this node.
            self._nodes.add(pack_node(formats, self._tree, 1, [(b" " * self._size, -1)]))
        self._nodes.flush()
        self._leaves.flush()
        return control

    def _write_nodes(self, control: TreeControl) -> TreeControl:
        children, number, levels = self._children, 0, -1
        while levels < 0 or len(children) > 1:
            parents = []
            for start in range(0, len(children), FULL):
                number += 1
                self._nodes.add(pack_node(self._formats, self._tree, number, children[start : start + FULL]))
                parents.append((children[start][0], number))
            children, levels = parents, levels + 1
        return control._replace(levels=levels, root=number, nodes=number)
