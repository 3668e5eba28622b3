"""The pairs of messages in a recorded stream, and their nodes against the grids."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..base.errors import HoehengridError, unreadable
from ..base.feedback import Feedback
from ..base.language import tr, tr_later
from ..geodesy.arrays import Degrees, Floats, Integers
from ..geodesy.catalog import Datum
from ..geodesy.ellipsoid import ELLIPSOIDS
from ..transform.transformer import Transformer
from . import messages, rover
from .export import by_the_grids
from .frames import payloads
from .messages import HelmertMessage, ResidualsMessage

_INTERPOLATIONS = {1: tr_later("biquadratic"), 2: tr_later("bicubic spline")}


class Pair(NamedTuple):
    helmert: HelmertMessage
    residuals: ResidualsMessage


class CheckedNodes(NamedTuple):
    """One entry a node."""

    block: Integers  # from 1
    mgi: Degrees
    misses: Floats  # the stream minus the grids, in rows for east, north and height


def read_pairs(path: Path, feedback: Feedback) -> list[Pair]:
    """Each distinct pair once. A 1023 goes with the last 1021 of its system, or else the first."""
    first: dict[int, HelmertMessage] = {}
    last: dict[int, HelmertMessage] = {}
    blocks: dict[tuple[HelmertMessage | None, ResidualsMessage], None] = {}
    for message in _messages(path, feedback):
        if isinstance(message, HelmertMessage):
            first.setdefault(message.system, message)
            last[message.system] = message
        else:
            blocks[last.get(message.system), replace(message, day=0)] = None
    pairs = [
        Pair(it or first[block.system], block) for it, block in blocks if block.system in first
    ]
    if not pairs:
        raise HoehengridError(
            tr(
                "{path} has no intact pair of the RTCM messages 1021 and 1023. Record a mount "
                "point that sends both, for a minute or longer, as binary data.",
                path=path,
            )
        )
    if len(pairs) < len(blocks):
        text = tr("Messages 1023 without their 1021 are skipped: {count}")
        feedback.warn(text.format(count=len(blocks) - len(pairs)))
    for pair in pairs:
        if reason := _unsupported(pair):
            text = tr("{path} cannot be checked: {reason}. Record the stream of APOS for MGI.")
            raise HoehengridError(text.format(path=path, reason=reason))
    return list(dict.fromkeys(pairs))


def _messages(path: Path, feedback: Feedback) -> list[HelmertMessage | ResidualsMessage]:
    found: list[HelmertMessage | ResidualsMessage] = []
    damaged = 0
    try:
        size = path.stat().st_size
        with path.open("rb") as file:
            for payload in payloads(file):
                feedback.progress(0.8 * min(file.tell() / size, 1))
                try:
                    number = messages.number_of(payload or b"")
                    if payload and number == messages.HELMERT_NUMBER:
                        found.append(messages.read_helmert(payload))
                    elif payload and number == messages.RESIDUALS_NUMBER:
                        found.append(messages.read_residuals(payload))
                except ValueError:
                    damaged += 1
    except OSError as error:
        raise unreadable(path, error) from error
    if damaged:
        feedback.warn(tr("Damaged frames are skipped: {count}", count=damaged))
    return found


def _unsupported(pair: Pair) -> str:
    helmert, residuals = pair
    if helmert.height_indicator != 1:
        text = tr("its height indicator is {found}, and only 1 (physical heights) is read")
        return text.format(found=helmert.height_indicator)
    if helmert.computation > rover.STRICT:
        text = tr("its computation indicator is {found}, and only 0 and 1 (Helmert) are read")
        return text.format(found=helmert.computation)
    if method := max(residuals.interpolation):
        text = tr("its interpolation is {found}, and only bilinear is read")
        return text.format(found=tr(_INTERPOLATIONS.get(method, str(method))))
    if abs(helmert.target.semi_major - ELLIPSOIDS[Datum.MGI].semi_major) > 1:
        return tr("its target “{name}” is not on Bessel's ellipsoid", name=helmert.target_name)
    return "" if all(residuals.spacing) else tr("its nodes have no spacing")


def compare_nodes(
    pairs: list[Pair], height: float, transformer: Transformer, feedback: Feedback
) -> CheckedNodes:
    """For a rover at this ellipsoidal height."""
    places, misses = [], []
    for done, (helmert, residuals) in enumerate(pairs):
        feedback.progress(0.8 + 0.2 * done / len(pairs))
        nodes = rover.node_positions(residuals.centre, residuals.spacing)
        etrs89 = rover.before_helmert(helmert, nodes, height)
        found = rover.as_a_rover(helmert, residuals, etrs89)
        places.append(np.array(nodes))
        misses.append(rover.misses(found, by_the_grids(transformer, etrs89), helmert))
    block = np.repeat(np.arange(len(pairs)) + 1, messages.SIDE**2)
    return CheckedNodes(block, Degrees(*np.hstack(places)), np.hstack(misses))
