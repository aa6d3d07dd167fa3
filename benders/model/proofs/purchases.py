"""Whether sheets that hold enough worth can be bought for less than a bound."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from benders.model.proofs.certificate import Effort
from benders.model.sizes import Size, common_denominator


class Offer(NamedTuple):
    cost: Size
    capacity: int
    most: int


def can_buy(offers: Sequence[Offer], need: int, below: Size | None, effort: Effort) -> bool:
    """Try every number of each kind, the best buy first. With no cost to stay below, any purchase will do."""
    offers = sorted(
        (one for one in offers if one.capacity),
        key=lambda one: (Fraction(one.cost, one.capacity), -one.capacity),
    )
    if below is None:
        return sum(one.capacity * one.most for one in offers) >= need
    # Every purchase costs a whole number of units.
    scale = common_denominator(one.cost for one in offers)
    effort.spend(len(offers) * scale.bit_length())
    unit = Fraction(math.gcd(*(int(one.cost * scale) for one in offers)) or 1, scale)
    whole = [(one.cost // unit, one.capacity, one.most) for one in offers]
    pending, weight = [(0, math.ceil(below / unit) - 1, need)], 1 + scale.bit_length() // 64
    while pending:
        at, money, need = pending.pop()
        effort.spend(weight * 4 * (len(whole) - at))
        if _can_buy_in_part(whole[at:], money, need):
            if need <= 0:
                return True
            cost, capacity, most = whole[at]
            most = min(most, -(-need // capacity))
            fewest = most if cost == 0 or at + 1 == len(whole) else 0
            effort.spend(weight * 20 * (most - fewest + 1))
            pending += [(at + 1, money - n * cost, need - n * capacity) for n in range(fewest, most + 1)]
    return False


def _can_buy_in_part(offers: Sequence[tuple[int, int, int]], money: int, need: int) -> bool:
    """If sheets could be bought in part, it would be cheapest to take them in order."""
    if need <= 0:
        return money >= 0
    for cost, capacity, most in offers:
        if capacity * most >= need:
            return need * cost <= money * capacity
        money, need = money - cost * most, need - capacity * most
    return False
