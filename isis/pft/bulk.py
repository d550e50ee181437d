"""Formats that run on very many records. Where the kernel is built, it runs them on the stored bytes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from isis import kernels
from isis.errors import FormatError
from isis.pft.environment import Environment
from isis.pft.format import Condition, Format
from isis.record import FieldMap

WORTH_PREPARING = 200
"""Fewer records are done sooner without the kernel."""


class Bulk:
    """What `Store.scan_formatted` takes. None of the formats may need whole records."""

    def __init__(
        self, formats: Sequence[Format | Condition], environment: Environment, width: int = 0, *, styled: bool = False
    ) -> None:
        self._formats, self._environment, self._width, self._styled = formats, environment, width, styled
        self.tags = frozenset[int]().union(*(each.tags or () for each in formats))
        self._records = 0

    def kernel(self, records: int) -> Callable[..., list[tuple[Any, ...]] | None] | None:
        """For so many more records. None if the plain code is to do them."""
        self._records += records
        return self._kernel if self._records >= WORTH_PREPARING and kernels.module("formatting") else None

    @cached_property
    def _kernel(self) -> Any:
        from isis.pft.compiling.steps import Steps

        steps = Steps(self._environment)
        known = [each.add_to(steps, self._environment, self._width, styled=self._styled) for each in self._formats]
        steps.prune()
        return kernels.module("formatting").Machine(steps).rows if any(known) and steps.fits else None

    def plain(self, rows: Iterable[tuple[int, FieldMap]]) -> Iterator[tuple[Any, ...]]:
        """For each record, its MFN and what each format gives. An error names the record."""
        runs = [each.bind(self._environment, self._width, styled=self._styled) for each in self._formats]
        mfn = 0
        try:
            if len(runs) == 1:
                for mfn, fields in rows:
                    yield mfn, runs[0](mfn, fields)
            else:
                for mfn, fields in rows:
                    yield mfn, *[run(mfn, fields) for run in runs]
        except FormatError as error:
            error.mfn = mfn
            raise
