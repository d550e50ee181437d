"""From the texts of FST lines to keys and postings, for isis/indexing/extractor.py.

It knows the usual techniques, and makes the key of an element whose characters each give one byte. Other elements go
back to the plain code, which has the full rules.
"""

import cython
from cython import Py_ssize_t, Py_UCS4, bint, p_uchar, p_ushort, uchar
from cython.cimports.checked import append, append_number, grow, part, prefetch, span
from cython.cimports.cpython.unicode import PyUnicode_AsUCS4
from cython.cimports.libc.stdint import uint32_t, uint64_t
from cython.cimports.libc.string import memcpy, memset

SUBFIELDS = cython.declare(cython.int, 1)
WORDS = cython.declare(cython.int, 4)
KNOWN = cython.declare(cython.int, 0x200)
LETTER = cython.declare(cython.int, 0x100)
# It differs from run to run, so that no file can be made whose keys all collide.
SEED = cython.declare(uint64_t, hash("keys") & 0xFFFFFFFF)
MIXER = cython.declare(uint64_t, 0x2545F4914F6CDD1D)

# A key's bytes follow its `Key`, with zeros to fill whole words, so that a look-up waits for memory as seldom as it
# can. `place` counts words.
Key = cython.struct(size=uint32_t, count=uint32_t)
Slot = cython.struct(digest=uint32_t, place=uint32_t)
Link = cython.struct(posting=uint64_t, key=Py_ssize_t)
Waiting = cython.struct(posting=uint64_t, size=uint32_t, digest=uint32_t, words=uint64_t[65])
p_Waiting = cython.typedef(cython.pointer[Waiting])
LONGEST = cython.declare(Py_ssize_t, 512)
MOST = cython.declare(Py_ssize_t, 2**31 - 1)


@cython.final
@cython.cclass
class Alphabet:
    """Remembers what `describe(character)` says: whether it is a letter, and its one byte in a key, or else 0."""

    describe: object
    traits: bytearray

    def __cinit__(self, describe):
        self.describe, self.traits = describe, bytearray(2 * 0x110000)

    @cython.cfunc
    @cython.exceptval(-1)
    def look_up(self, characters: cython.pointer[Py_UCS4], traits: p_ushort, count: Py_ssize_t) -> cython.int:
        known, at = cython.cast(p_ushort, part(self.traits, 0, 2 * 0x110000)), cython.declare(Py_ssize_t)
        for at in range(count):
            code: Py_ssize_t = min(cython.cast(Py_ssize_t, characters[at]), 0x10FFFF)
            if not known[code]:
                known[code] = _described(self.describe, characters[at])
            traits[at] = known[code]
        return 0


@cython.cfunc
@cython.exceptval(-1)
def _described(describe, character: Py_UCS4) -> cython.int:
    is_letter, byte = describe(character)
    return KNOWN | (LETTER if is_letter else 0) | cython.cast(uchar, byte)


@cython.final
@cython.cclass
class Keys:
    """A hash table of keys, each with a count."""

    data: bytearray
    slots: bytearray
    mask: Py_ssize_t
    count: Py_ssize_t
    longest: Py_ssize_t
    """Of the keys that it started with."""

    def __cinit__(self, keys=()):
        self.data, self.slots, self.mask = bytearray(8), bytearray(64 * 8), 63
        waiting = cython.declare(Waiting)
        for key in keys:
            if len(key) <= LONGEST:
                memcpy(waiting.words, span(key, 0, len(key)), len(key))
                self.find(_closed(cython.address(waiting), len(key)), True)
                self.longest = max(self.longest, len(key))

    @cython.cfunc
    @cython.inline
    def key(self, place: Py_ssize_t) -> cython.pointer[Key]:
        return cython.cast(cython.pointer[Key], part(self.data, place * 8, 8))

    @cython.cfunc
    @cython.inline
    def slot(self, number: Py_ssize_t) -> cython.pointer[Slot]:
        return cython.cast(cython.pointer[Slot], part(self.slots, (number & self.mask) * 8, 8))

    @cython.cfunc
    @cython.exceptval(-1)
    def find(self, wanted: p_Waiting, add: bint) -> Py_ssize_t:
        """The key's place, or 0."""
        index: Py_ssize_t = wanted.digest
        count: Py_ssize_t = _stride(wanted.size) - 1
        while (slot := self.slot(index)).place:
            place: Py_ssize_t = slot.place
            if slot.digest == wanted.digest and self.key(place).size == wanted.size:
                words = cython.cast(cython.pointer[uint64_t], part(self.data, 8 * place + 8, 8 * count))
                at: Py_ssize_t = 0
                while at < count and words[at] == wanted.words[at]:
                    at += 1
                if at == count:
                    return place
            index += 1
        if not add:
            return 0
        place = len(self.data) >> 3
        if place > MOST:
            raise MemoryError
        memcpy(grow(self.data, 8 * count + 8) + 8, wanted.words, 8 * count)
        self.key(place)[0], slot[0] = Key(wanted.size, 0), Slot(wanted.digest, place)
        self.count += 1
        if 2 * self.count > self.mask:
            self.spread(self.slot(0), self.mask + 1)
        return place

    @cython.cfunc
    def spread(self, old: cython.pointer[Slot], count: Py_ssize_t):
        index: Py_ssize_t
        larger = bytearray(2 * count * cython.sizeof(Slot))
        slots = cython.cast(cython.pointer[Slot], part(larger, 0, len(larger)))
        for index in range(count):
            if old[index].place:
                at: Py_ssize_t = old[index].digest & (2 * count - 1)
                while slots[at].place:
                    at = (at + 1) & (2 * count - 1)
                slots[at] = old[index]
        self.slots, self.mask = larger, 2 * count - 1


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _stride(size: Py_ssize_t) -> Py_ssize_t:
    """From the place of a key to that of the next."""
    return 1 + ((size + 7) >> 3)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _closed(key: p_Waiting, size: Py_ssize_t) -> p_Waiting:
    """Ends a key after so many of its bytes, which must be at most LONGEST."""
    mixed: uint64_t = SEED
    index: Py_ssize_t
    memset(cython.cast(p_uchar, key.words) + size, 0, 8)
    for index in range(_stride(size) - 1):
        mixed = (mixed ^ key.words[index]) * MIXER
        mixed ^= mixed >> 32
    key.size, key.digest = size, (mixed * MIXER) >> 32
    return key


@cython.final
@cython.cclass
class Gatherer:
    keys: Keys
    stopwords: Keys
    links: bytearray
    waiting: Waiting[32]
    """Keys are looked up several at a time, so that their waits for memory overlap."""
    waiting_count: Py_ssize_t
    key_length: Py_ssize_t
    separator: Py_UCS4
    cisis: bint
    # Of the line and the text in hand.
    alphabet: Alphabet
    technique: cython.int
    others: object
    prefix: str
    prefix_bytes: bytes
    """None if the plain code must make them."""
    text: str
    buffer: bytearray
    characters: cython.pointer[Py_UCS4]
    traits: p_ushort
    """Both lie in the buffer, and have the length of the text."""
    field: uint64_t
    occurrence: uint64_t
    position: uint64_t

    def __cinit__(self, key_length, separator: Py_UCS4, cisis, stopwords):
        self.keys, self.stopwords, self.links, self.buffer = Keys(), Keys(stopwords), bytearray(), bytearray()
        self.key_length, self.separator, self.cisis = key_length, separator, cisis
        if not 0 < self.key_length <= LONGEST:
            raise IndexError("too long for a key")

    def gather(self, tag: uint64_t, technique, prefixed: bint, alphabet: Alphabet, mfns, texts: list, others):
        """The postings of the elements that it makes no key for are added to `others`, by prefix and element."""
        text: str
        self.alphabet, self.technique, self.others = alphabet, technique, others
        self.prefix, self.prefix_bytes = "", b""
        for mfn, text in zip(mfns, texts):  # noqa: B905 (Cython makes a C loop only of the plain form)
            if text:
                self.field = cython.cast(uint64_t, mfn) << 40 | tag << 24
                self.occurrence, self.position = 1, 0
                self.take(text.replace("\r", "\n") if "\r" in text else text)
                self.split(self.take_prefix() if prefixed else 0)

    @cython.cfunc
    @cython.exceptval(-1)
    def take(self, text: str) -> cython.int:
        size = len(text)
        if len(self.buffer) < 6 * size:
            grow(self.buffer, 6 * size)
        self.text, self.characters = text, cython.cast(cython.pointer[Py_UCS4], part(self.buffer, 0, 4 * size))
        self.traits = cython.cast(p_ushort, part(self.buffer, 4 * size, 2 * size))
        PyUnicode_AsUCS4(text, self.characters, size, 0)
        return self.alphabet.look_up(self.characters, self.traits, size)

    @cython.cfunc
    @cython.exceptval(-1)
    def take_prefix(self) -> Py_ssize_t:
        text = self.text
        end: Py_ssize_t = 1
        while end < len(text) and text[end] != text[0]:
            end += 1
        prefix = text[1:end] if end < len(text) else ""
        if prefix != self.prefix:
            self.prefix = prefix = prefix.partition("\n")[0]
            kept: Py_ssize_t = len(prefix.lstrip(" ") if self.cisis else prefix)
            codes = bytes([self.traits[at] & 0xFF for at in range(1 + len(prefix) - kept, 1 + len(prefix))])
            self.prefix_bytes = None if 0 in codes or kept > self.key_length else codes
        return end + 1 if end < len(text) else 0

    @cython.cfunc
    @cython.exceptval(-1)
    def split(self, start: Py_ssize_t) -> cython.int:
        character: Py_UCS4
        technique, size = self.technique, len(self.text)
        opening: Py_UCS4 = "<" if technique == 2 else "/"
        closing: Py_UCS4 = ">" if technique == 2 else "/"
        enclosed: bint = technique == 2 or technique == 3
        inside: bint = not enclosed
        line: Py_ssize_t = start
        at: Py_ssize_t
        for at in range(line, size + 1):
            character = self.characters[at] if at < size else "\n"
            if character == "\n" or character == self.separator:
                if inside and (at > start or (enclosed and self.cisis)):
                    self.element(start, at)
                if character != "\n":
                    self.occurrence, self.position = self.occurrence + 1, 0
                inside = inside and not (enclosed and self.cisis)
                start = line = at + 1
            elif technique == WORDS:
                if not self.traits[at] & LETTER:
                    if at > start:
                        self.element(start, at)
                    start = at + 1
            elif technique == SUBFIELDS:
                if character == "^" and at >= start:
                    if at > line:
                        self.element(start, at)
                    start = at + 2
            elif enclosed and character == (closing if inside else opening):
                if inside and (at > start or self.cisis):
                    self.element(start, at)
                inside, start = not inside, at + 1
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def element(self, start: Py_ssize_t, end: Py_ssize_t) -> cython.int:
        self.position += 1
        key, first, at = self.waiting + self.waiting_count, start, cython.declare(Py_ssize_t)
        key.posting = self.field | (self.occurrence & 0xFF) << 16 | self.position & 0xFFFF
        if start == end:
            return 0
        if not 0 <= start < end <= len(self.text):
            raise IndexError("outside the text")
        while self.cisis and first < end and self.characters[first] == " ":
            first += 1
        unusual: bint = self.prefix_bytes is None or (first > start and self.technique == WORDS)
        for at in range(first, end):
            unusual |= not self.traits[at] & 0xFF
        if unusual or (self.technique == WORDS and end - first > LONGEST):
            self.others[self.prefix][self.text[start:end]].append(key.posting)
            return 0
        if self.technique == WORDS and end - first <= self.stopwords.longest:
            self.encode(key, 0, first, end - first)
            if self.stopwords.find(_closed(key, end - first), False):
                return 0
        data, before = cython.cast(p_uchar, key.words), len(self.prefix_bytes)
        size: Py_ssize_t = min(before + end - first, self.key_length)
        if before:
            memcpy(data, span(self.prefix_bytes, 0, before), before)
        self.encode(key, before, first, size - before)
        while size > 0 and data[size - 1] == 32:
            size -= 1
        if size > 0 and data[0] != 32:
            prefetch(self.keys.slot(_closed(key, size).digest))
            self.waiting_count += 1
        return self.post() if self.waiting_count == 32 else 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def encode(self, key: p_Waiting, offset: Py_ssize_t, start: Py_ssize_t, size: Py_ssize_t) -> cython.int:
        if offset + size > LONGEST:
            raise IndexError("too long for a key")
        data, traits, at = cython.cast(p_uchar, key.words) + offset, self.traits + start, cython.declare(Py_ssize_t)
        for at in range(size):
            data[at] = traits[at] & 0xFF
        return 0

    @cython.cfunc
    @cython.exceptval(-1)
    def post(self) -> cython.int:
        keys, count, at = self.keys, self.waiting_count, cython.declare(Py_ssize_t)
        self.waiting_count = 0
        for at in range(count):
            prefetch(keys.key(keys.slot(self.waiting[at].digest).place))
        links = cython.cast(cython.pointer[Link], grow(self.links, count * cython.sizeof(Link)))
        for at in range(count):
            links[at] = Link(self.waiting[at].posting, keys.find(self.waiting + at, True))
            keys.key(links[at].key).count += 1
        return 0

    def terms(self) -> tuple:
        """The columns of `Terms`, in no order. The gatherer is used up."""
        index: Py_ssize_t
        byte: Py_ssize_t
        self.post()
        texts, sizes, counts = bytearray(), bytearray(), bytearray()
        total: Py_ssize_t = 0
        place: Py_ssize_t = 1
        if cython.cast(Py_ssize_t, len(self.links) // cython.sizeof(Link)) > MOST:
            raise MemoryError
        for _ in range(self.keys.count):
            key = self.keys.key(place)
            append(texts, part(self.keys.data, 8 * place + 8, key.size), key.size)
            place += _stride(key.size)
            append_number(sizes, key.size, 2)
            append_number(counts, key.count, 4)
            # From here on it says where the key's next posting goes.
            key.count, total = total, total + key.count
        postings = bytearray(8 * total)
        links = cython.cast(cython.pointer[Link], part(self.links, 0, total * cython.sizeof(Link)))
        for index in range(total):
            prefetch(self.keys.key(links[min(index + 16, total - 1)].key))
            key = self.keys.key(links[index].key)
            target = part(postings, 8 * cython.cast(Py_ssize_t, key.count), 8)
            key.count += 1
            for byte in range(8):
                target[byte] = links[index].posting >> (56 - 8 * byte) & 0xFF
        self.keys, self.links = Keys(), bytearray()
        return bytes(texts), bytes(sizes), bytes(counts), bytes(postings)
