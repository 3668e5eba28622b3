"""The one way out: a job's outputs appear together and whole, or all stays as it was."""

from __future__ import annotations

import errno
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import Protocol, TypeVar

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


class Remote(Protocol):
    """An output that is no file of ours, such as a table on a server."""

    def claims(self) -> list[Claim]: ...

    def renewed(self) -> list[Claim]:
        """What is new afterwards, by the name under which layers show it."""

    def commit(self) -> None:
        """Make it visible, whole."""

    def discard(self) -> None:
        """Remove all that was not committed."""


class Delivery:
    """Inside `with`, `protect` the inputs and `add` the outputs, in any order.

    When the block ends without an error, the confirmed drafts take their places.
    """

    def __init__(self, feedback: Feedback = SILENT) -> None:
        self._feedback = feedback
        self._inputs = Claims()
        self._watch = InputWatch()
        self._drafts: list[Draft] = []
        self._remotes: list[Remote] = []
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
        while self._remotes:
            self._remotes.pop().discard()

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
        """Again, if it has come to claim more."""
        if draft not in self._drafts:
            # A copy goes back first, or it would undo what another draft has put into the file.
            self._drafts.insert(0 if draft.extends else len(self._drafts), draft)
        self._refuse_clashes(self._drafts)
        if not draft.extends:
            _refuse_folder(draft.target)
        self._refuse_edited(draft.disturbs())
        with self._replaceable([draft]):  # to fail before the work, and not after it
            return draft

    def draft(self, target: Path) -> Draft:
        return self.add(Draft(target))

    def copy_of(self, target: Path) -> Draft | None:
        """The draft that extends this file, if there is one."""
        same = (it for it in self._drafts if identity(it.target) == identity(target))
        return next((it for it in same if it.extends), None)

    def add_remote(self, output: Remote) -> None:
        """Before anything is written to it."""
        self._remotes.append(output)
        self._refuse_clashes(self._drafts)
        self._refuse_edited(output.renewed())

    def refuse_input(self, output: Claim) -> None:
        if source := self._inputs.meeting(output):
            raise overwrites_input(source)

    def _refuse_edited(self, claims: list[Claim]) -> None:
        for claim in filter(self.edited.meeting, claims):
            raise being_edited(claim.path)

    def _refuse_clashes(self, drafts: list[Draft]) -> None:
        outputs = Claims()
        for claims in [*(it.claims() for it in self._remotes), *(it.claims() for it in drafts)]:
            for claim in claims:
                self.refuse_input(claim)
                if outputs.meeting(claim):
                    raise written_twice(claim)
            outputs.add(claims)

    def _deliver(self, drafts: list[Draft]) -> None:
        self._refuse_clashes(drafts)
        self._feedback.progress(1)  # the last moment to cancel
        self._watch.refuse_changes()
        for draft in drafts:
            draft.refuse_changes()
        written = {claim.path for draft in drafts for claim in draft.claims()}
        joining = []
        with self._replaceable(drafts), Swap() as swap:
            for draft in drafts:
                if draft.joins():  # perhaps the file that an earlier draft has just become
                    joining.append(draft)
                else:
                    final = len(drafts) == 1 and not (self._remotes or draft.path.is_dir())
                    self._replace(draft, written, swap, final)
            for draft in joining:  # last, as a table that is in cannot be taken back
                draft.join(self._feedback.progress)
            for remote in self._remotes:
                remote.commit()
        self.delivered = [claim for draft in drafts for claim in draft.renewed()]
        self.delivered += [claim for remote in self._remotes for claim in remote.renewed()]
        for dataset in set(self.superseded) - written:
            _remove(dataset)

    @contextmanager
    def _replaceable(self, drafts: list[Draft]) -> Iterator[None]:
        """The host lets go of the files that they replace, and no other program holds one."""
        replacing = [draft for draft in drafts if not draft.joins()]
        held = {file: draft for draft in replacing for file in self._old(draft) if is_held(file)}
        shown = [*held, *(draft.target for draft in held.values())]
        shown += [draft.target for draft in replacing if draft.extends and draft.confirmed]
        with self.let_go(shown) if shown else nullcontext():
            for file in held:
                try:
                    patiently(probe, file)
                except OSError as error:
                    raise unwritable(file, error) from error
            yield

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
    if not place.exists() or (place.is_dir() and new.is_dir()):
        return
    _refuse_folder(place)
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
