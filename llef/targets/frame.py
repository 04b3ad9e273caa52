"""Frame layout, shared by the targets.

From the stack pointer up: outgoing arguments, saved registers, the function's own objects from
the smallest to the largest (so that as many as possible are within a short displacement), what
the call instruction pushed, and the caller's outgoing arguments. Where the caller reserves no room
for the argument registers, a variadic function stores them at the very top of its own frame.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from llef.rtl.expr import LOADS, STORES, Access, Expr, Mem, Mode, Reg, Slot, Var
from llef.rtl.function import OUTGOING, Function, Insn, Origin
from llef.rtl.memo import memoised
from llef.rtl.simplify import add, make, split_offset
from llef.targets.pool import RegisterPool

STACK_ALIGNMENT = 8
SAVE_AREA = "<saved>"


class Layout(NamedTuple):
    size: int
    """How far the prologue moves the stack pointer."""
    offsets: dict[str, int]
    """Of each object from the stack pointer, `SAVE_AREA` among them."""


@memoised
def frame_leaves(rtl: Expr) -> tuple[Var | Slot, ...]:
    return tuple(node for node in rtl.walk() if isinstance(node, Var | Slot))


def registers_to_save(function: Function, probe: RegisterPool, kinds: str) -> list[Reg]:
    """The non-volatile registers of the given assignment types that the function changes."""
    changed = 0
    for insn in function.insns():
        changed |= insn.rtl.defs
    changed &= probe.callee_saved
    return [reg for kind in kinds for reg in probe.suitable(kind, lambda reg: reg.uses & changed)]


def lay_out(
    function: Function, saved_bytes: int, pushed_by_call: int = 0, alignment: int = 4
) -> Layout:
    """Place the objects that the code still mentions. `alignment` holds for every frame."""
    mentioned = {each.name for insn in function.insns() for each in frame_leaves(insn.rtl)}
    objects = {name: item for name, item in function.frame.items() if name in mentioned}
    objects.pop(OUTGOING, None)
    top = function.frame[OUTGOING].size if OUTGOING in function.frame else 0
    offsets = {OUTGOING: 0, SAVE_AREA: top}
    top += saved_bytes
    for name, item in sorted(objects.items(), key=lambda pair: pair[1].size):
        if item.incoming is None:
            offsets[name] = top + -top % item.alignment
            top = offsets[name] + item.size
    top -= min([0, *(item.incoming or 0 for item in objects.values())])
    # A function that calls none and aligns nothing need not keep the stack aligned.
    if OUTGOING in function.frame or any(item.alignment > 4 for item in objects.values()):
        top += -(top + pushed_by_call) % STACK_ALIGNMENT
    top += -top % alignment
    for name, item in objects.items():
        if item.incoming is not None:
            offsets[name] = top + pushed_by_call + item.incoming
    return Layout(top, offsets)


def address_frame(function: Function, layout: Layout, stack_pointer: Reg) -> None:
    """Turn every variable and slot into an offset from the stack pointer."""
    private = {f"{SAVE_AREA}."}
    for insn in function.insns():
        if leaves := frame_leaves(insn.rtl):
            private.update([f"{each.name}." for each in leaves if type(each) is Var])
            offsets = tuple([(each.name, layout.offsets[each.name]) for each in leaves])
            insn.rtl = placed(insn.rtl, offsets, stack_pointer)
    function.private |= private
    function.code_changed()


@memoised
def placed(expr: Expr, offsets: tuple[tuple[str, int], ...], stack_pointer: Reg) -> Expr:
    """`expr`, with the named objects at these offsets from the stack pointer."""

    def place(part: Expr) -> Expr:
        return placed(part, offsets, stack_pointer) if frame_leaves(part) else part

    if isinstance(expr, Var):
        return Mem(expr.mode, place(Slot(expr.name)), Access(within=f"{expr.name}."))
    if isinstance(expr, Slot):
        return add(stack_pointer, dict(offsets)[expr.name] + expr.offset)
    if expr.op == "+" and isinstance(expr.args[1], Slot):
        offset = split_offset(place(expr.args[1]))[1]
        return add(make("+", stack_pointer, place(expr.args[0])), offset)
    return expr.rebuilt(*map(place, expr.args))


def save_slot(mode: Mode, address: Expr) -> Mem:
    return Mem(mode, address, Access(within=f"{SAVE_AREA}."))


def wrap_body(function: Function, prologue: Sequence[Expr], epilogue: Sequence[Expr]) -> None:
    """Put the prologue wherever the frame begins, and the epilogue before each return from it."""

    def insns(effects: Sequence[Expr], line: int) -> list[Insn]:
        # What touches no memory only moves the stack pointer.
        return [
            Insn(rtl, line, Origin.SAVE if rtl.flags & (LOADS | STORES) else Origin.PROGRAM)
            for rtl in effects
        ]

    for block in function.blocks:
        if block.label in function.frameless:
            continue
        if all(pred.label in function.frameless for pred in block.preds):
            block.insns[:0] = insns(prologue, function.line)
        if (transfer := block.transfer) and transfer.rtl.op == "return":
            block.append(*insns(epilogue, transfer.line))
    function.code_changed()


def rewrite_insns(function: Function, rewrite: Callable[[Expr], Sequence[Expr]]) -> None:
    """Replace each instruction by the sequence that `rewrite` makes of it."""
    for block in function.blocks:
        block.insns = [
            insn if rtl is insn.rtl else Insn(rtl, insn.line, insn.origin, insn.counts, insn.value)
            for insn in block.insns
            for rtl in rewrite(insn.rtl)
        ]
    function.code_changed()
