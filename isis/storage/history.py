"""Earlier versions of a record, which stay in the master file until it is compacted."""

from isis.errors import DamageError
from isis.storage.disk import CHUNK
from isis.storage.master import FIRST_RECORD, MasterFile
from isis.storage.records import RawRecord


def version_before(master: MasterFile, mfn: int, address: int) -> RawRecord | None:
    """The last version that was written before the one at this address. No pointer leads there, so it is sought."""
    wanted = mfn.to_bytes(4, "little")
    for end in range(address, FIRST_RECORD, -CHUNK):
        start = max(FIRST_RECORD, end - CHUNK)
        data = master.file.read(start, end - start + len(wanted) - 1)
        at = len(data)
        while (at := data.rfind(wanted, 0, at + len(wanted) - 1)) >= 0:
            if (start + at) % master.codec.layout.granule:
                continue
            try:
                leader, fields = master.version(mfn, start + at)
            except DamageError:
                continue
            if start + at + leader.length <= address and master.codec.is_tight(leader, fields):
                return RawRecord(mfn, fields, leader.status == 1)
    return None
