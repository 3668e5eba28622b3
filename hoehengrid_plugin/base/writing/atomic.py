"""The one way out: a job's outputs appear together and whole, or all stays as it was."""

from __future__ import annotations

import errno
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import TypeVar

from ..errors import CancelledError, HoehengridError, unwritable
from ..feedback import SILENT, Feedback
from ..language import tr
from . import companions
from .claims import Claim, Claims, being_edited, identity, overwrites_input, written_twice
from .draft import Draft
from .holds import is_held, patiently, probe
from .swap import Swap
from .watch import InputWatch

AnyDraft = TypeVar("AnyDraft", bound=Draft)


class Delivery:
    """Inside `with`, `protect` the inputs and `add` the outputs, in any order.

    When the block ends without an error, the confirmed drafts take their places.
    """

    def __init__(self, feedback: Feedback = SILENT) -> None:
        self._feedback = feedback
        self._inputs = Claims()
        self._watch = InputWatch()
        self._drafts: list[Draft] = []
        self._direct: list[Claim] = []
        self.edited = Claims()  # what someone is editing
        # While it lasts, the host has closed these files.
        self.let_go: Callable[[list[Path]], AbstractContextManager[object]] = nullcontext
        self.superseded: list[Path] = []  # earlier outputs, which go even if none replaces them
        self.delivered: list[Claim] = []

    def __enter__(self) -> Delivery:
        return self

    def __exit__(self, _kind: object, failure: object, _traceback: object) -> None:
        try:
            if failure is None:
                self._deliver(self.confirmed())
            elif isinstance(failure, HoehengridError) and not isinstance(failure, CancelledError):
                self._watch.refuse_changes()  # which is then the likelier cause
        finally:
            self.withdraw()

    def confirmed(self) -> list[Draft]:
        return [draft for draft in self._drafts if draft.confirmed]

    def withdraw(self) -> None:
        """Drop all drafts so far."""
        while self._drafts:
            self._drafts.pop().discard()

    def protect(self, inputs: Iterable[Path | Claim]) -> None:
        """Before they are read. No output may replace them, and they must not change."""
        claims = [it if isinstance(it, Claim) else Claim(it) for it in inputs]
        self._inputs.add(claims)
        self._watch.add(claims)
        self._refuse_clashes(self._drafts)

    def reads(self, path: Path) -> bool:
        return self._inputs.meeting(Claim(path)) is not None

    def has_namesake(self, draft: Draft) -> bool:
        """Whether another layer of this job differs from it only in its ending."""
        usual = draft.target.with_suffix(companions.METADATA)
        return any(
            companions.is_layer(it.target) and it.target.with_suffix(companions.METADATA) == usual
            for it in self._drafts
            if it is not draft
        )

    def add(self, draft: AnyDraft) -> AnyDraft:
        self._drafts.append(draft)
        self._refuse_clashes(self._drafts)
        _refuse_folder(draft.target)
        if self.edited.meeting(draft.dataset()):
            raise being_edited(draft.target)
        with self._replaceable([draft]):  # to fail before the work, and not after it
            return draft

    def draft(self, target: Path) -> Draft:
        return self.add(Draft(target))

    def allow_direct(self, output: Claim) -> None:
        """For what cannot be drafted, such as a table on a server: only refuse a clash."""
        self._direct.append(output)
        self._refuse_clashes(self._drafts)

    def _refuse_clashes(self, drafts: list[Draft]) -> None:
        outputs = Claims()
        for claims in [*([claim] for claim in self._direct), *(it.claims() for it in drafts)]:
            for claim in claims:
                if source := self._inputs.meeting(claim):
                    raise overwrites_input(source)
                if outputs.meeting(claim):
                    raise written_twice(claim)
            outputs.add(claims)

    def _deliver(self, drafts: list[Draft]) -> None:
        self._refuse_clashes(drafts)
        self._feedback.progress(1)  # the last moment to cancel
        self._watch.refuse_changes()
        written = {claim.path for draft in drafts for claim in draft.claims()}
        with self._replaceable(drafts) as replacing, Swap() as swap:
            for draft in replacing:
                self._replace(draft, written, swap, final=len(drafts) == 1)
            for draft in drafts:  # last, as a table that is in cannot be taken back
                if draft not in replacing:
                    draft.join(self._feedback.progress)
        self.delivered = [draft.dataset() for draft in drafts]
        for dataset in set(self.superseded) - written:
            _remove(dataset)

    @contextmanager
    def _replaceable(self, drafts: list[Draft]) -> Iterator[list[Draft]]:
        """Those that replace files. The host lets go of them, and no other program holds one."""
        replacing = [draft for draft in drafts if not draft.joins()]
        held = {file: draft for draft in replacing for file in self._old(draft) if is_held(file)}
        shown = [*held, *(draft.target for draft in held.values())]
        with self.let_go(shown) if held else nullcontext():
            for file in held:
                try:
                    patiently(probe, file)
                except OSError as error:
                    raise unwritable(file, error) from error
            yield replacing

    def _old(self, draft: Draft) -> list[Path]:
        files = [*companions.leftovers(draft.target), *draft.outdates]
        return [draft.target, *(file for file in files if self._goes_with(draft, file))]

    def _goes_with(self, draft: Draft, file: Path) -> bool:
        return not (self.reads(file) or companions.other_owners(draft.target, file))

    def _replace(self, draft: Draft, written: set[Path], swap: Swap, final: bool) -> None:
        try:
            places = {file: draft.target.with_name(file.name) for file in draft.files()}
            for file, place in places.items():
                _refuse_replacing(place, file, draft.target)
            old = [*self._outdated(draft, written), *places.values()]
            if final:  # nothing can fail after it, so it replaces the old file in one step
                old.remove(draft.target)
            for file in old:
                if os.path.lexists(file):
                    swap.put_aside(file)
            for file, place in places.items():
                swap.move(file, place)
        except OSError as error:
            raise unwritable(draft.target, error) from error

    def _outdated(self, draft: Draft, written: set[Path]) -> list[Path]:
        """The old sidecars, which programs would apply to the new file."""
        outdated = []
        renewed = set(map(identity, written))
        for file in [*companions.leftovers(draft.target), *draft.outdates]:
            if identity(file) in renewed:
                continue
            if self._goes_with(draft, file):
                outdated.append(file)
            elif file.suffix.lower() != ".prj":  # those who would read it write their own
                self._feedback.warn(stays_beside(file, draft.target))
        return outdated


def stays_beside(file: Path, output: Path) -> str:
    return tr(
        "{file} belongs to other data and stays, but programs may apply it to {output}. Move one "
        "of the two.",
        file=file,
        output=output.name,
    )


def _remove(dataset: Path) -> None:
    files = companions.all_companions(dataset)
    own = [file for file in files if not companions.other_owners(dataset, file)]
    try:
        for file in [dataset, *own]:
            patiently(partial(Path.unlink, missing_ok=True), file)
    except OSError as error:
        raise unwritable(dataset, error) from error


def _refuse_folder(place: Path) -> None:
    if os.path.isdir(place):
        raise unwritable(place, OSError(errno.EISDIR, os.strerror(errno.EISDIR)))


def _refuse_replacing(place: Path, new: Path, dataset: Path) -> None:
    _refuse_folder(place)
    if not place.exists():
        return
    patiently(lambda it: it.open("r+b").close(), place)  # raises if it is write-protected
    owners = companions.other_owners(dataset, place, needing=True)
    # GDAL ends the same .prj with a line break for one format, and without for another.
    if owners and place.read_bytes().strip() != new.read_bytes().strip():
        raise HoehengridError(
            tr(
                "The output would change {file}, which {other} needs. Choose another name.",
                file=place,
                other=owners[0].name,
            )
        )


@contextmanager
def atomic_output(target: Path) -> Iterator[Path]:
    """For bytes that are checked already, and that Python writes itself, so that no error is lost.

    Close the files before leaving the block: Windows cannot move an open file.
    """
    with Delivery() as delivery:
        draft = delivery.draft(target)
        with draft.writing() as path:
            yield path
        draft.confirm(lambda _: "")
