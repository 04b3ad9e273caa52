"""Which registers and variables hold a value that may still be read."""

from collections.abc import Sequence

from llef.flow.dataflow import solve_backward
from llef.rtl.expr import Expr
from llef.rtl.function import Block, Function


class Liveness:
    def __init__(self, function: Function) -> None:
        self.written: dict[Block, int] = {}
        read_first: dict[Block, int] = {}
        for block in function.blocks:
            used = written = 0
            for insn in block.insns:
                rtl = insn.rtl
                used |= rtl.uses & ~written
                written |= rtl.defs
            read_first[block], self.written[block] = used, written

        def transfer(block: Block, live: int) -> int:
            if not block.insns:
                return live  # Shared: the arithmetic would copy a long mask.
            return read_first[block] | live & ~self.written[block]

        self.at_entry, self.at_exit = solve_backward(function, transfer)

    def at_gaps(self, block: Block) -> list[int]:
        """What is live before each instruction of `block`, and after the last."""
        return live_at_gaps([insn.rtl for insn in block.insns], self.at_exit[block])


def live_at_gaps(code: Sequence[Expr], live: int) -> list[int]:
    """`live` is what is live after `code`."""
    masks = [live]
    for rtl in reversed(code):
        live = live & ~rtl.defs | rtl.uses
        masks.append(live)
    masks.reverse()
    return masks
