"""Instructions, basic blocks, functions and whole programs."""

import enum
from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

from llef import errors
from llef.rtl.choices import Step
from llef.rtl.expr import FIRST_PSEUDO, NOP, TRANSFERS, D, Expr, F, Label, Mode, Reg, Slot, Var

T = TypeVar("T")


class Origin(enum.Enum):
    """Why an instruction exists, where the program did not ask for it."""

    PROGRAM = "program"
    SPILL_LOAD = "spill load"
    SPILL_STORE = "spill store"
    COPY = "copy"
    """In naive RTL, one of the moves that copy a structure."""
    REMAKE = "remake"
    """It makes a constant again. `frame` tells apart the next two kinds."""
    REMAKE_ADDRESS = "remake of an address in the frame"
    REREAD = "another read of an argument on the stack"
    SAVE = "save"
    SETTLED = "settled guard"
    """A branch that can go only the way that it has counts for; see `llef/opt/guards.py`."""


class Insn:
    """One instruction. Phases rewrite `rtl` in place, so an instruction keeps its identity."""

    __slots__ = ("counts", "line", "origin", "rtl", "value")

    def __init__(
        self,
        rtl: Expr,
        line: int = 0,
        origin: Origin = Origin.PROGRAM,
        counts: tuple[int, ...] = (),
        value: str = "",
    ) -> None:
        self.rtl = rtl
        self.line = line
        self.origin = origin
        self.counts = counts
        """From a profile: how often a transfer went to each of its labels, and then to `next`."""
        self.value = value
        """What it computes, in the source's terms. Only a trace's watcher sets or reads this."""

    def copy(self) -> "Insn":
        return Insn(self.rtl, self.line, self.origin, self.counts, self.value)

    def __repr__(self) -> str:
        return repr(self.rtl)


class Block:
    """A basic block. Only its last instruction may transfer control, and calls do not end it.

    `next` is where control goes otherwise. It need not be the following block: jumps are
    implied until the function is laid out, so phases never have to maintain them.
    """

    __slots__ = ("insns", "label", "next", "preds", "succs")

    def __init__(self, label: Label) -> None:
        self.label = label
        self.insns: list[Insn] = []
        self.next: Block | None = None
        self.succs: list[Block] = []
        self.preds: list[Block] = []

    @property
    def transfer(self) -> Insn | None:
        """The branch, switch or return that ends the block."""
        if self.insns and self.insns[-1].rtl.flags & TRANSFERS:
            return self.insns[-1]
        return None

    def append(self, *insns: Insn) -> None:
        """Add instructions at the end, but before any transfer."""
        end = len(self.insns) - (self.transfer is not None)
        self.insns[end:end] = insns

    def retarget(self, old: "Block", new: "Block") -> None:
        """Go to `new` wherever this block went to `old`."""
        if self.next is old:
            self.next = new
        if transfer := self.transfer:
            args = (new.label if arg is old.label else arg for arg in transfer.rtl.args)
            transfer.rtl = transfer.rtl.rebuilt(*args)

    def __repr__(self) -> str:
        return repr(self.label)


class FrameObject(NamedTuple):
    size: int
    alignment: int
    incoming: int | None = None
    """The offset among the caller's arguments, for an object that lives there or just below."""


class Structure(NamedTuple):
    """A copy that the caller makes for one call alone, or room that it leaves for the result."""

    home: Expr
    """The parameter that holds its address."""
    size: int
    alignment: int
    is_result: bool = False


OUTGOING = "<out>"
"""The frame object at the stack pointer, which holds the arguments of calls."""
UNNAMED = "<varargs>"
"""The frame object that starts at a variadic function's first unnamed argument."""
PROVED = "proved"


class Lost(enum.Enum):
    """The front end cannot make a function's naive RTL as it was in profiles of format 1."""

    EXPANSION = enum.auto()


@dataclass(frozen=True)
class Provenance:
    """How a function's naive RTL stands to its source."""

    digest: str
    """Of the source; see `llef.front.written`."""
    steps: Mapping[Label, Step]
    """By the label of the block that the transfer ends."""
    is_helper: bool
    """Whether it is one of the compiler's own, which come, go and change with a release."""
    former: "Function | Lost | None" = None
    """The naive RTL that profiles of format 1 counted, if that was different."""


class Function:
    """A flow graph, whose first block is the entry and has no predecessor, and a frame."""

    def __init__(self, name: str, location: errors.Location | None = None) -> None:
        self.name = name
        self.location = location
        self.provenance: Provenance | None = None
        """What the front end says of the function's naive RTL, for profiles."""
        self.local = False
        self.variadic = False
        self.returns_twice = False
        """Whether the function calls `setjmp`."""
        self.selected = False
        """Whether every instruction is one of the machine's."""
        self.assigned = False
        """Whether the pseudo-registers have been replaced by the machine's."""
        self.calls: float | None = None
        """How often it is called in a run, if a profile says."""
        self.is_guessed = False
        """Whether its branches hold guessed counts, for want of a profile."""
        self.frameless: frozenset[Label] = frozenset()
        """The blocks that run before the prologue, if it is not at the entry."""
        self.optimum = ""
        """From an assigner that seeks an optimum: `PROVED`, or else why it is not."""
        self.parameters: list[Expr] = []
        """Where in the frame the body expects each scalar argument."""
        self.pairs = 0
        """A bit for each of those that is the first word of a 64-bit integer."""
        self.arguments: tuple[tuple[int, int], ...] = ()
        """Signed bounds on each of those, if all the calls have been seen."""
        self.structures: tuple[Structure, ...] = ()
        """Those that are the address of a structure which is passed or returned by value."""
        self.frame: dict[str, FrameObject] = {}
        self.private: frozenset[str] = frozenset()
        """Objects that no pointer can reach, named as in `Access.within`."""
        self.names: dict[int, str] = {}
        """By number, the variable of the source that a pseudo-register stands for."""
        self.history: Any = None
        """What a trace's watcher has seen happen to it. Copies share this, so it is immutable."""
        self.blocks: list[Block] = []
        self.next_number = FIRST_PSEUDO
        self.next_label = 0
        self._of_flow: dict[object, Any] = {}
        self._of_code: dict[object, Any] = {}

    @property
    def line(self) -> int:
        """The line of its definition, for code that no statement asked for; or 0."""
        return self.location.line if self.location else 0

    def insns(self) -> Iterator[Insn]:
        for block in self.blocks:
            yield from block.insns

    def new_block(self) -> Block:
        """A block with a fresh label. The caller places it in `blocks`."""
        self.next_label += 1
        return Block(Label(self.next_label))

    def copy_block(self, block: Block) -> Block:
        """A block with a fresh label that does what `block` does. The caller places it."""
        twin = self.new_block()
        twin.insns, twin.next = [insn.copy() for insn in block.insns], block.next
        return twin

    def new_pseudo(self, kind: str) -> Reg:
        self.next_number += 1
        return Reg(kind, self.next_number - 1)

    def new_temporary(self, mode: Mode) -> Reg:
        """A pseudo-register of the usual type for `mode`."""
        return self.new_pseudo("d" if mode is D else "f" if mode is F else "w")

    def new_slot(self, name: str, size: int, alignment: int) -> Slot:
        """A frame object called `name`, or something like it if that is taken."""
        if name in self.frame:
            name = f"{name}${len(self.frame)}"
        while name in self.frame:
            name += "$"
        self.frame[name] = FrameObject(size, alignment)
        return Slot(name)

    def new_var(self, name: str, mode: Mode) -> Var:
        self.next_number += 1
        return Var(mode, self.new_slot(name, mode.size, mode.size).name, self.next_number - 1)

    def flow_analysis(self, analyse: Callable[["Function"], T]) -> T:
        """`analyse(self)`, kept until the flow graph changes."""
        if analyse not in self._of_flow:
            self._of_flow[analyse] = analyse(self)
        result: T = self._of_flow[analyse]
        return result

    def code_analysis(self, analyse: Callable[["Function"], T]) -> T:
        """`analyse(self)`, kept until any instruction changes."""
        if analyse not in self._of_code:
            self._of_code[analyse] = analyse(self)
        result: T = self._of_code[analyse]
        return result

    def code_changed(self) -> None:
        self._of_code.clear()

    def remove_deleted(self) -> None:
        """Drop the instructions that a phase has turned into `NOP`."""
        for block in self.blocks:
            block.insns = [insn for insn in block.insns if insn.rtl is not NOP]
        self.code_changed()

    def flow_changed(self) -> None:
        """Recompute every block's successors and predecessors, and drop unreachable blocks."""
        self._of_code.clear()
        self._of_flow.clear()
        by_label: dict[Expr, Block] = {block.label: block for block in self.blocks}
        reached = {self.blocks[0]}
        pending = [self.blocks[0]]
        while pending:
            block = pending.pop()
            succs = [block.next] if block.next else []
            if transfer := block.transfer:
                succs += [by_label[arg] for arg in transfer.rtl.args if arg.op == "label"]
            block.succs, block.preds = list(dict.fromkeys(succs)), []
            for succ in block.succs:
                if succ not in reached:
                    reached.add(succ)
                    pending.append(succ)
        self.blocks = [block for block in self.blocks if block in reached]
        for block in self.blocks:
            for succ in block.succs:
                succ.preds.append(block)

    def split_edge(self, source: Block, target: Block) -> Block:
        """Put an empty block on an edge. Call `flow_changed` when done."""
        block = self.new_block()
        block.next = target
        place = self.blocks.index(source) + 1 if source.next is target else len(self.blocks)
        source.retarget(target, block)
        self.blocks.insert(place, block)
        return block

    def __getstate__(self) -> tuple[list[Any], list[tuple[Any, ...]]]:
        """Blocks refer to each other by index, or pickling would recurse along every path."""
        index = {block: n for n, block in enumerate(self.blocks)}
        blocks = [
            (
                block.label,
                [(insn.rtl, insn.line, insn.origin, insn.counts) for insn in block.insns],
                index[block.next] if block.next else None,
                [index[each] for each in block.succs],
                [index[each] for each in block.preds],
            )
            for block in self.blocks
        ]
        return [getattr(self, name) for name in ATTRIBUTES], blocks

    def __setstate__(self, state: tuple[list[Any], list[tuple[Any, ...]]]) -> None:
        values, stored = state
        for name, value in zip(ATTRIBUTES, values, strict=True):
            setattr(self, name, value)
        blocks = self.blocks = [Block(each[0]) for each in stored]
        for block, (_, insns, following, succs, preds) in zip(blocks, stored, strict=True):
            block.insns = [Insn(*each) for each in insns]
            block.next = None if following is None else blocks[following]
            block.succs, block.preds = [blocks[n] for n in succs], [blocks[n] for n in preds]

    def __reduce__(self) -> tuple[Any, ...]:
        return Function, (self.name,), self.__getstate__()

    def copy(self) -> "Function":
        twin = Function(self.name)
        for name in ATTRIBUTES:
            setattr(twin, name, getattr(self, name))
        twin.parameters, twin.frame = list(self.parameters), dict(self.frame)
        twin.names = dict(self.names)
        blocks = {block: Block(block.label) for block in self.blocks}
        for old, new in blocks.items():
            new.insns = [insn.copy() for insn in old.insns]
            new.next = blocks[old.next] if old.next else None
            new.succs = [blocks[succ] for succ in old.succs]
            new.preds = [blocks[pred] for pred in old.preds]
        twin.blocks = list(blocks.values())
        return twin


ATTRIBUTES = (
    *("location", "local", "variadic", "returns_twice", "selected", "assigned", "calls"),
    *("provenance", "frameless", "optimum", "parameters", "frame", "private", "names"),
    *("pairs", "next_number", "next_label", "history", "is_guessed", "arguments", "structures"),
)
"""All of a function but its name, its blocks and its analyses. A compiled class has no `vars`."""


Stream = list[Insn | Label]
"""A function's final code in address order, delay slots and no-ops included."""


class Pointer(NamedTuple):
    """A word of a datum that holds the address `symbol + addend`."""

    offset: int
    symbol: str
    addend: int = 0


@dataclass(frozen=True)
class Datum:
    """An object with static storage. Bytes beyond `content` are zero."""

    name: str
    size: int
    alignment: int
    content: bytes = b""
    pointers: tuple[Pointer, ...] = ()
    local: bool = False
    readonly: bool = False
    common: bool = False
    """Every object file may define it, and all share one."""
    near: bool = False
    """Must be placed in the small-data area."""

    def made_near(self) -> "Datum":
        """Aligned, so that a load from it is safe even on a path that would not have made it."""
        return replace(self, near=True, alignment=max(self.alignment, 4))


@dataclass
class Unit:
    """What the front end makes of a program's source files. All its names are distinct."""

    functions: list[Function] = field(default_factory=list)
    data: list[Datum] = field(default_factory=list)
    externals: dict[str, errors.Location] = field(default_factory=dict)
    """Each symbol that is used but not defined, with a place where it is used."""
    library: Container[str] = ()
    """The names that the C library defines, and may use the program's definitions of instead."""

    @property
    def is_whole(self) -> bool:
        """Whether nothing but the library will be linked with it."""
        return any(function.name == "main" for function in self.functions)
