"""Collect a function's instructions into blocks, keeping the rules of naive RTL."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, Protocol

from llef.errors import Location
from llef.front import limits, tree, types
from llef.front.diagnostics import error
from llef.front.expand.choices import Namer
from llef.rtl.abi import Abi
from llef.rtl.choices import Step
from llef.rtl.expr import ZERO, Call, Const, D, Expr, F, Label, Mem, Mode, Op, Reg, Set, Sym, W
from llef.rtl.function import Block, Function, Insn
from llef.rtl.operators import COMPARISONS
from llef.rtl.simplify import add, assign, inverted, make, rename, split_offset

MAX_DEPTH = 32
"""Deeper trees are cut, so that later phases may recurse on them."""


class Pair(NamedTuple):
    """A 64-bit integer."""

    high: Expr
    low: Expr


Value = Expr | Pair


class Linker(Protocol):
    """What a function needs to know about the rest of the program."""

    abi: Abi
    uses_second_stack: bool

    def address(self, symbol: tree.Symbol, where: Location) -> Expr: ...

    def helper(self, name: str) -> Sym: ...

    def high_word(self) -> Mem:
        """Where a function leaves the high word of a 64-bit result."""

    def declaration(self, symbol: tree.Symbol) -> tree.Symbol:
        """The best that the program or the library says about a function."""


@dataclass(slots=True)
class Place:
    """An object in memory."""

    type: types.Type
    address: Expr
    alignment: int
    field: str = ""
    punned: bool = False
    """Reached through a union, so it may overlap objects of any type."""
    bits: tuple[int, int] | None = None
    """For a bit-field, its start and width. It is accessed in units of `alignment` bytes."""
    low_address: Expr | None = None
    """For a 64-bit local whose words are separate frame objects."""


def mode_of(type: types.Type) -> Mode:
    if isinstance(type, types.Floating):
        return F if type.size == 4 else D
    return W


def pair_bits(groups: Iterable[Sequence[Expr]]) -> int:
    """`Call.pairs`, for arguments that are each one value or two words."""
    bits = position = 0
    for group in groups:
        bits |= (len(group) == 2) << position
        position += len(group)
    return bits


def single(value: Value) -> Expr:
    assert isinstance(value, Expr)
    return value


class ExpandCall(Protocol):
    def __call__(
        self, b: "Builder", node: tree.Call, result: Place | None = None, wanted: bool = True
    ) -> Value: ...


@dataclass(frozen=True, slots=True)
class Descent:
    """The way from an expression into the calls and statements in it, which hold expressions."""

    call: ExpandCall
    statements: Callable[["Builder", Iterable[tree.Statement]], None]


class Builder:
    def __init__(
        self,
        descent: Descent,
        function: Function,
        body: tree.CheckedFunction,
        linker: Linker,
        as_format_1: bool,
    ) -> None:
        self.descent = descent
        self.function = function
        self.body = body
        self._as_format_1 = as_format_1
        self.departed = False
        """Whether the code is other than that which profiles of format 1 counted."""
        self.namer = Namer(body)
        self.steps: dict[Label, Step] = {}
        self.linker = linker
        self.abi = linker.abi
        self.line = function.line
        self.locals: dict[tree.Symbol, Place] = {}
        self.entry_mark: Mem | None = None
        self.marks: dict[tree.Symbol | None, Mem] = {}
        """How much of the second stack is in use after each array, or (None) before any."""
        self._labels: dict[tree.Label, Block] = {}
        self._born: dict[Expr, Block] = {}
        self._carried: dict[Expr, Expr] = {}
        self._own_pseudos = 0
        self._emitted = 0
        self._depths: dict[Expr, int] = {}
        self.block = function.new_block()
        function.blocks.append(self.block)

    def departs_from_format_1(self) -> bool:
        """Ask before expanding anything in a newer way, and keep to the old way if this says no.

        The function is then expanded both ways, so that `llef.profile.format_1` can check it.
        """
        self.departed = not self._as_format_1
        return self.departed

    def emit(self, rtl: Expr) -> None:
        if rtl.uses & ~self._own_pseudos:
            rtl = self._with_carried_values(rtl)
        self.block.insns.append(Insn(rtl, self.line))
        self._emitted += 1
        if self._emitted > limits.FUNCTION_STEPS:
            self._refuse(f"is longer than the limit of {limits.FUNCTION_STEPS} steps")

    def _refuse(self, reason: str) -> None:
        assert self.function.location is not None
        raise error(self.function.location, f"the function '{self.function.name}' {reason}")

    def _with_carried_values(self, rtl: Expr) -> Expr:
        """A value made in an earlier block comes through the frame."""
        foreign: dict[Expr, Expr] = {}
        for node in rtl.walk():
            if isinstance(node, Reg) and self._born[node] is not self.block:
                if node not in self._carried:
                    self._carried[node] = self.scratch(node.mode)
                    self._born[node].append(Insn(Set(self._carried[node], node), self.line))
                foreign[node] = self._carried[node]
        return rename(rtl, foreign)

    def pseudo(self, mode: Mode) -> Reg:
        register = self.function.new_temporary(mode)
        self._born[register] = self.block
        self._own_pseudos |= register.uses
        return register

    def scratch(self, mode: Mode, name: str = "tmp") -> Mem:
        """A fresh word, float or double in the frame."""
        return Mem(mode, self.function.new_slot(name, mode.size, mode.size))

    def set(self, destination: Expr, source: Expr) -> None:
        self.emit(assign(destination, source))

    def hold(self, expr: Expr) -> Expr:
        """Compute a value now, so that it can be used often and no later store changes it."""
        if not expr.args:
            return expr
        register = self.pseudo(expr.mode)
        self.emit(Set(register, expr))
        return register

    def hold_value(self, value: Value) -> Value:
        return self.hold_pair(value) if isinstance(value, Pair) else self.hold(value)

    def hold_pair(self, pair: Pair) -> Pair:
        return Pair(self.hold(pair.high), self.hold(pair.low))

    def hold_address(self, address: Expr) -> Expr:
        """Like `hold`, but a constant offset stays outside, for an addressing mode to take."""
        if not address.args:
            return address
        base, offset = split_offset(address)
        return add(self.hold(base), offset)

    def shallow(self, expr: Expr) -> Expr:
        return self.hold(expr) if self._depth(expr) >= MAX_DEPTH else expr

    def _depth(self, expr: Expr) -> int:
        if not expr.args:
            return 0
        if expr not in self._depths:
            self._depths[expr] = 1 + max([self._depth(arg) for arg in expr.args])
        return self._depths[expr]

    def words(self, value: Value) -> tuple[Expr, ...]:
        """In the order of memory."""
        if not isinstance(value, Pair):
            return (value,)
        return (value.low, value.high) if self.abi.is_little else value

    def call(
        self, callee: Expr, arguments: Sequence[Value], result: types.Type, named: int | None = None
    ) -> Value:
        """The first `named` arguments have parameters. Only a scalar result means anything."""
        groups = [self.words(argument) for argument in arguments]
        passed = [word for group in groups for word in group]
        register = self.pseudo(mode_of(result)) if isinstance(result, types.Scalar) else None
        self.emit(
            Call(register, (callee, *passed), sum(map(len, groups[:named])), 0, pair_bits(groups))
        )
        if register and types.is_wide(result):
            return Pair(self.hold(self.linker.high_word()), register)
        return register or ZERO

    def call_helper(self, name: str, arguments: Sequence[Value], result: types.Type) -> Value:
        return self.call(self.linker.helper(name), arguments, result)

    def block_of(self, label: tree.Label) -> Block:
        if label not in self._labels:
            self._labels[label] = self.function.new_block()
        return self._labels[label]

    def start(self, block: Block) -> None:
        """Continue in `block`, falling into it unless the current block has been ended."""
        if self.block.next is None and self.block.transfer is None:
            self.block.next = block
        self.function.blocks.append(block)
        self.block, self._own_pseudos = block, 0

    def jump(self, target: Block) -> None:
        self.block.next = target
        self.start(self.function.new_block())

    def leave(self, transfer: Expr) -> None:
        """End the block with a return or a switch."""
        self.emit(transfer)
        self.start(self.function.new_block())

    def branch(self, test: Expr, yes: Block, no: Block, step: Step) -> None:
        """Go to `yes` if the word `test` is not zero."""
        if test.op not in COMPARISONS:
            test = make("!=", test, ZERO)
        if isinstance(test, Const):
            self.jump(yes if test.value else no)
        elif yes is no:
            self.jump(yes)
        else:
            self.steps[self.block.label] = step
            self.emit(Op("branch", test, yes.label))
            self.jump(no)

    def branch_away(self, test: Expr, target: Block, step: Step) -> None:
        """Go to `target` if `test` holds, and otherwise carry on."""
        onward = self.function.new_block()
        self.branch(test, target, onward, step)
        self.start(onward)

    def finish(self) -> None:
        function = self.function
        placed = set(function.blocks)
        for block in self._labels.values():
            # A label in code that was folded away. Only a computed goto can still name it.
            if block not in placed:
                self.start(block)
                self.leave(Op("return"))
        if sum(each.size for each in function.frame.values()) > limits.FRAME_BYTES:
            self._refuse(f"has locals larger than the limit of {limits.FRAME_BYTES >> 20} MiB")
        function.flow_changed()
        for block, following in pairwise(function.blocks):
            last = block.transfer
            if last and last.rtl.op == "branch" and last.rtl.args[1] is following.label:
                assert block.next is not None
                last.rtl = Op("branch", inverted(last.rtl.args[0]), block.next.label)
                block.next = following
                choice, ways = self.steps[block.label]
                self.steps[block.label] = Step(choice, ways[::-1])
        function.flow_changed()
        reached = {block.label for block in function.blocks}
        self.steps = {label: step for label, step in self.steps.items() if label in reached}
