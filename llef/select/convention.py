"""Apply the target's calling convention (`llef.targets.passing`), which shrinks with the probe.

w[32] = ST[_f, W[i.], 7];     =>     W[<out>.+4] = 7;
                                     w[4] = W[i.];
                                     w[2] = ST[_f, w[4]];
                                     w[32] = w[2];
"""

from collections.abc import Sequence

from llef.errors import LlefError
from llef.lowering.shapes import stand_in
from llef.rtl.expr import (
    CALLS,
    Access,
    Call,
    Const,
    D,
    Expr,
    F,
    Mem,
    Mode,
    Op,
    Real,
    Reg,
    Set,
    Slot,
    Var,
    W,
)
from llef.rtl.function import OUTGOING, UNNAMED, FrameObject, Function, Insn
from llef.rtl.simplify import make
from llef.targets.interface import Target
from llef.targets.passing import KINDS, Arguments
from llef.targets.pool import Probe, RegisterPool

_INCOMING = "<in>"
_TRANSIT = "<words>"
"""The frame object through which doubles become words and back, if no instruction does that."""


def uses_floats(function: Function) -> bool:
    roots = {*function.parameters, *(insn.rtl for insn in function.insns())}
    results = [rtl.result for rtl in roots if isinstance(rtl, Call) and rtl.result]
    return any(node.mode.is_float for rtl in [*roots, *results] for node in rtl.walk())


def signature(function: Function, probe: Probe) -> tuple[object, ...]:
    """All that a function's unassigned code can learn from a probe."""
    kinds = "wfd" if function.code_analysis(uses_floats) else "w"
    return tuple((probe.arguments.get(kind), probe.results.get(kind)) for kind in kinds)


def apply_convention(function: Function, target: Target, probe: RegisterPool) -> None:
    """Make arguments and results explicit. The new statements are still trees."""
    convention = _Convention(function, target, probe)
    for block in function.blocks:
        insns = []
        for insn in block.insns:
            if insn.rtl.flags & CALLS or insn.rtl.op == "return":
                insns += [Insn(rtl, insn.line) for rtl in convention.expanded(insn.rtl)]
            else:
                insns.append(insn)
        block.insns = insns
    function.blocks[0].insns[:0] = [Insn(rtl, function.line) for rtl in convention.entry()]
    function.code_changed()


def _area(name: str, mode: Mode, offset: int) -> Mem:
    return Mem(mode, Slot(name, offset), Access(within=f"{name}."))


class _Convention:
    def __init__(self, function: Function, target: Target, probe: RegisterPool) -> None:
        self.function = function
        self.target = target
        self.probe = probe
        self.passing = target.passing
        self.words = probe.arguments.get("w", ())
        self.step = -1 if target.abi.is_little else 1
        """Takes a double's words from high to low into the order of memory, and back."""
        self.moves_halves = target.is_legal(Set(stand_in("w", 0), Op("hiword", stand_in("d", 1))))

    def arranged(self, values: Sequence[Expr], named: int, pairs: int) -> Arguments:
        modes = [value.mode for value in values]
        return self.passing.arrange(modes, named, pairs, self.probe.arguments)

    def result(self, mode: Mode) -> Reg:
        if not self.probe.results.get(KINDS[mode]):
            raise LlefError(f"the register description has no result register for {mode} values")
        return self.probe.results[KINDS[mode]][0]

    def expanded(self, rtl: Expr) -> list[Expr]:
        if isinstance(rtl, Call):
            return self._call(rtl)
        if not rtl.args:
            return [rtl]
        result = self.result(rtl.args[0].mode)
        return [Set(result, rtl.args[0]), Op("return", result)]

    def _reserve(self, name: str, size: int) -> None:
        size = max(size, self.function.frame.get(name, FrameObject(0, 8)).size)
        self.function.frame[name] = FrameObject(size, 8)

    def _call(self, call: Call) -> list[Expr]:
        callee, *values = call.args
        places, end = self.arranged(values, call.named, call.pairs)
        self._reserve(OUTGOING, max(end, 4 * len(self.words) * self.passing.has_homes))
        stores: list[Expr] = []
        loads: list[Set] = []
        early: list[Expr] = []
        for value, (offset, registers) in zip(values, places, strict=True):
            if offset is None or (registers and registers[0].mode is value.mode):
                loads.append(Set(registers[0], value))
            elif offset < 0 or 4 * len(registers) == value.mode.size:
                parts = self._split(value, early)
                loads += map(Set, registers, parts)
                early += [Set(_area(OUTGOING, W, 0), rest) for rest in parts[len(registers) :]]
            else:
                # Last to first, so that a machine that can push them may.
                stores.insert(0, Set(_area(OUTGOING, value.mode, offset), value))
                loads += [Set(reg, _area(OUTGOING, W, offset)) for reg in registers]
        if self.result(W) in self.words:
            # The arguments may then leave only one register of a class free, which no tree can be
            # computed in. A word's own register makes the second for that word.
            callee = self._held(callee, early)
            floats = [Set(x.dst, self._held(x.src, early)) for x in loads if x.mode.is_float]
            loads = [load for load in loads if not load.mode.is_float] + floats
        result = self.result(call.result.mode) if call.result else None
        args = (callee, *(load.dst for load in loads))
        made = Call(result, args, 0, self.target.call_clobbers, 0, call.summary)
        effects = [*stores, *early, *loads, made]
        return [*effects, Set(call.result, result)] if call.result and result else effects

    def _held(self, value: Expr, code: list[Expr]) -> Expr:
        if not value.args:
            return value
        whole = self.function.new_temporary(value.mode)
        code.append(Set(whole, value))
        return whole

    def _split(self, value: Expr, code: list[Expr]) -> Sequence[Expr]:
        """The words of a floating-point value in the order of memory, once `code` has run."""
        if value.mode is F or self.moves_halves:
            whole = self.function.new_temporary(value.mode)
            code.append(Set(whole, value))
            return [make(op, whole) for op in _PARTS[value.mode][:: self.step]]
        if isinstance(value, Real):
            return [Const(int.from_bytes(value.data[at : at + 4])) for at in (0, 4)][:: self.step]
        at = self._transit(code)
        code.append(Set(_area(_TRANSIT, D, at), value))
        return [_area(_TRANSIT, W, at), _area(_TRANSIT, W, at + 4)]

    def _joined(self, mode: Mode, words: Sequence[Expr], code: list[Expr]) -> Expr:
        """The reverse of `_split`."""
        if mode is F or self.moves_halves:
            return Op("pair" if mode is D else "asfloat", *words[:: self.step])
        at = self._transit(code)
        code += [Set(_area(_TRANSIT, W, at + 4 * n), word) for n, word in enumerate(words)]
        return _area(_TRANSIT, D, at)

    def _transit(self, code: Sequence[Expr]) -> int:
        """The offset of room for a double, beyond all that `code` has stored there."""
        stored = [rtl.args[0] for rtl in code if isinstance(rtl.args[0], Mem)]
        at = sum(
            each.mode.size
            for each in stored
            if isinstance(slot := each.args[0], Slot) and slot.name == _TRANSIT
        )
        self._reserve(_TRANSIT, at + 8)
        return at

    def entry(self) -> list[Expr]:
        function = self.function
        homes = function.parameters
        places, end = self.arranged(homes, len(homes), function.pairs)
        from_registers: list[Expr] = []
        from_frame: list[Expr] = []
        for home, (offset, registers) in zip(homes, places, strict=True):
            in_place = offset is not None and offset >= 0 and self._house(home, offset)
            if offset is None or (registers and registers[0].mode is home.mode):
                from_registers.append(Set(home, registers[0]))
            elif 4 * len(registers) == home.mode.size and (home.mode is F or self.moves_halves):
                from_registers.append(Set(home, self._joined(home.mode, registers, [])))
            elif offset < 0:
                words = [*registers, *([self._incoming(W, 0)] if len(registers) == 1 else [])]
                from_frame.append(Set(home, self._joined(D, words, from_registers)))
            elif registers or not in_place:
                stores = enumerate(registers)
                from_registers += [Set(self._incoming(W, offset + 4 * n), r) for n, r in stores]
                from_frame.append(Set(home, self._incoming(home.mode, offset)))
        if function.variadic:
            function.frame[UNNAMED] = FrameObject(0, 4, incoming=end)
            unnamed = enumerate(self.words[(end - self.passing.first_offset(self.words)) // 4 :])
            from_registers += [Set(_area(UNNAMED, W, 4 * n), reg) for n, reg in unnamed]
        return from_registers + from_frame

    def _incoming(self, mode: Mode, offset: int) -> Mem:
        self.function.frame[_INCOMING] = FrameObject(0, 4, incoming=0)
        return _area(_INCOMING, mode, offset)

    def _house(self, home: Expr, offset: int) -> bool:
        """Let a parameter live where the caller has left room for it, if it can."""
        slot = Slot(home.name) if isinstance(home, Var) else home.args[0]
        assert isinstance(slot, Slot)
        size, alignment, _ = self.function.frame[slot.name]
        # The program must not see a double's address misaligned.
        if size != home.mode.size or (alignment > 4 and not isinstance(home, Var)):
            return False
        self.function.frame[slot.name] = FrameObject(size, 4, incoming=offset)
        return True


_PARTS = {F: ["bits"], D: ["hiword", "loword"]}
