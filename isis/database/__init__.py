"""An open database: records, formats, the index and searching, behind one object."""

from isis.database.database import Database, Hooks
from isis.database.selection import Selection

__all__ = ["Database", "Hooks", "Selection"]
