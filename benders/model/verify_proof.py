"""Checks a result's certificate, and that it is one for this result."""

from typing import NamedTuple

from benders.model.errors import InputError
from benders.model.proofs.certificate import Effort
from benders.model.proofs.checker import proves, roll_widths
from benders.model.result import Result
from benders.model.sizes import Size, size_text


class Proof(NamedTuple):
    """What the check showed. A certificate that `holds` with no `bound` shows that there is no layout."""

    holds: bool = False
    bound: Size | None = None
    faults: tuple[str, ...] = ()


def checked_proof(result: Result) -> Proof:
    if (certificate := result.certificate) is None:
        return Proof()
    try:
        if not proves(result.posed, certificate, Effort()):
            bound = certificate.bound
            claim = (
                "that there is no layout"
                if bound is None
                else f"its bound of {size_text(bound, result.unit)}"
            )
            return Proof(faults=(f"the certificate does not prove {claim}",))
        if not {roll.width for roll in result.rolls} <= roll_widths(certificate):
            return Proof(faults=("the certificate does not cover every roll",))
    except InputError as error:
        return Proof(faults=(str(error),))
    return Proof(True, certificate.bound)
