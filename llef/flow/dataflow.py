"""The iterative data-flow solver, over bit masks (Mahlke 1992, §3.3.1).

A problem is a direction, a way of meeting, and a `transfer` that carries a mask through a block:

    live variables          backward   on some path
    reaching definitions    forward    on some path
    available expressions   forward    on every path
    overwritten stores      backward   on every path

Nothing holds before the entry, or after a return.
"""

from collections.abc import Callable

from llef.flow.dominators import reverse_postorder
from llef.rtl.function import Block, Function

Masks = dict[Block, int]
Transfer = Callable[[Block, int], int]


def solve_forward(
    function: Function, transfer: Transfer, every_path: bool = False
) -> tuple[Masks, Masks]:
    """Each block's mask at entry and at exit. `transfer` maps the first to the second."""
    return _solve(function.flow_analysis(reverse_postorder), transfer, True, every_path)


def solve_backward(
    function: Function, transfer: Transfer, every_path: bool = False
) -> tuple[Masks, Masks]:
    """Each block's mask at entry and at exit. `transfer` maps the second to the first."""
    order = function.flow_analysis(reverse_postorder)[::-1]
    at_exit, at_entry = _solve(order, transfer, False, every_path)
    return at_entry, at_exit


def _solve(
    order: list[Block], transfer: Transfer, forward: bool, every_path: bool
) -> tuple[Masks, Masks]:
    """The masks before and after `transfer`: the least, or for `every_path` the greatest."""
    before: Masks = {}
    after = dict.fromkeys(order, -1 if every_path else 0)
    stale = set(order)
    while stale:
        for block in order:
            if block not in stale:
                continue
            stale.remove(block)
            sources = block.preds if forward else block.succs
            if len(sources) == 1:
                mask = after[sources[0]]  # Shared: a meet would copy a long mask.
            elif every_path and sources:
                mask = -1
                for source in sources:
                    mask &= after[source]
            else:
                mask = 0
                for source in sources:
                    mask |= after[source]
            if before.get(block) != mask:
                before[block] = mask
                mask = transfer(block, mask)
                if mask != after[block]:
                    after[block] = mask
                    stale.update(block.succs if forward else block.preds)
    return before, after
