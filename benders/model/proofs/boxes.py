"""The most boxes that a certificate allows on a pallet."""

from dataclasses import replace

from benders.model.errors import InputError
from benders.model.problems import Pallet
from benders.model.proofs.certificate import Certificate, Effort
from benders.model.proofs.lines import richest_line
from benders.model.proofs.measures import Measure, measure_of
from benders.model.proofs.pieces import ACROSS, ALONG, Ruler, Sides, fitting


def most_boxes(pallet: Pallet, certificate: Certificate, effort: Effort) -> int | None:
    """The pallet's capacity over a box's least worth; `None` if a box is worth nothing."""
    ruler, has_bars = Ruler(pallet, certificate), certificate.kind == "bars"
    if certificate.kind == "clique":
        raise InputError("there is no certificate of the kind 'clique' for this problem")
    if has_bars:
        a, b = certificate.numbers("box", 2)
        certificate = replace(certificate, kind="scales", fields={"widths": [[a, b]], "heights": [[b, a]]})
    measure = measure_of(pallet.items, ruler, certificate, effort)
    room = ruler.room(pallet._load_area[ACROSS], ACROSS), ruler.room(pallet._load_area[ALONG], ALONG)
    if not measure.pieces:
        return None
    (ways,) = measure.pieces
    measure.pieces[ways] = max(room)  # No line crosses more.
    if not (usable := fitting(ways, room)):
        return 0
    if not (worth := min(map(measure.worth, usable))):
        return None
    return (_covered_by_bars(measure, room, (a, b), effort) if has_bars else measure.capacity(room)) // worth


def _covered_by_bars(measure: Measure, room: Sides, box: Sides, effort: Effort) -> int:
    """Barnes (1979), on the new sides. A box splits into bars n × 1, for n either of its sides, and bars leave
    min(r·s, (n − r)·(n − s)) of a rectangle empty, where r and s are its sides modulo n."""
    width, height = (richest_line(measure.pieces, room, axis, effort) for axis in (ACROSS, ALONG))
    rests = [(n, width % n, height % n) for n in box]
    return width * height - max(min(r * s, (n - r) * (n - s)) for n, r, s in rests)
