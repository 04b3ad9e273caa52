"""Rewrite a function as a solution says: registers and homes in the instructions, and the moves.

w[32] = W[_n];                     w[2] = W[_n];
ST[_f];                    =>      W[spill.] = w[2];
w[33] = w[32] + 1;                 ST[_f];
                                   w[2] = W[spill.];
                                   w[2] = w[2] + 1;
"""

from typing import NamedTuple

from llef.regalloc.analysis.flow import Liveness, is_critical
from llef.regalloc.bridge.extract import Extraction
from llef.regalloc.bridge.forms import Spillable, at_home
from llef.regalloc.instance import Instruction
from llef.regalloc.planning.journal import open_journal
from llef.regalloc.solution import Move, Place, Solution
from llef.rtl.expr import NOP, Expr, Mode, Set, Var, is_idle, positions
from llef.rtl.function import Block, Function, Insn, Origin
from llef.rtl.simplify import rename


class Applied(NamedTuple):
    """For a journal."""

    function: Function
    """As it was extracted."""
    extraction: Extraction
    solution: Solution
    moves: list[tuple[Insn, int]]
    """Each instruction that was added, with the value that it moves."""


def apply(function: Function, extraction: Extraction, solution: Solution) -> None:
    """`function` is the one that was extracted, or a copy of it."""
    applier = _Applier(function, extraction)
    if journal := open_journal():
        journal.applied.append(Applied(function.copy(), extraction, solution, applier.moves))
    applier.run(solution)
    function.optimum = solution.optimum


class _Variables:
    """Hands out variables to spill to: first those of parameters, which enlarge no frame."""

    def __init__(self, function: Function) -> None:
        self._function = function
        mentioned = 0
        for insn in function.insns():
            mentioned |= insn.rtl.uses | insn.rtl.defs
        self._spare: list[Expr] = [
            each for each in function.parameters if type(each) is Var and not each.uses & mentioned
        ]

    def new(self, mode: Mode) -> Expr:
        for variable in self._spare:
            if variable.mode is mode:
                self._spare.remove(variable)
                return variable
        return self._function.new_var("spill", mode)


class _Applier:
    def __init__(self, function: Function, extraction: Extraction) -> None:
        self.function = function
        self.extraction = extraction
        self.instance = extraction.instance
        self.blocks = extraction.blocks(function)
        self.homes = list(extraction.homes)
        self.variables = _Variables(function)
        self.moves: list[tuple[Insn, int]] = []

    def run(self, solution: Solution) -> None:
        for block, given, placed in zip(
            self.blocks, self.instance.blocks, solution.places, strict=True
        ):
            for insn, instruction, places in zip(
                block.insns, given.instructions, placed, strict=True
            ):
                if instruction.operands:
                    self._place(insn, instruction, places)
        in_gaps: dict[tuple[int, int], list[Insn]] = {}
        on_edges: list[tuple[Block, Block, list[Insn]]] = []
        for (source, before, to), moves in solution.moves_by_position().items():
            made = [(self._insn(x), x.value) for x in moves if x.source is not x.target]
            self.moves += made
            code = [insn for insn, _ in made]
            if before is not None:
                in_gaps[source, before] = code
            elif code and to is not None:
                on_edges.append((self.blocks[source], self.blocks[to], code))
        for number, block in enumerate(self.blocks):
            insns: list[Insn] = []
            for index, insn in enumerate(block.insns):
                insns += in_gaps.get((number, index), ())
                if insn.rtl is not NOP:
                    insns.append(insn)
            block.insns = insns + in_gaps.get((number, len(block.insns)), [])
        self._insert_on_edges(on_edges)
        self.function.code_changed()

    def _insert_on_edges(self, edges: list[tuple[Block, Block, list[Insn]]]) -> None:
        for source, target, code in edges:
            if is_critical(source, target):
                self.function.split_edge(source, target).insns = code
            elif source.transfer:
                target.insns[:0] = code
            else:
                source.insns += code
        if any(is_critical(source, target) for source, target, _ in edges):
            self.function.flow_changed()

    def _home(self, value: int) -> Expr:
        number = self.instance.values[value].home
        home = self.homes[number] or self.variables.new(self.extraction.pseudos[value].mode)
        self.homes[number] = home
        return home

    def _place(self, insn: Insn, instruction: Instruction, places: tuple[Place, ...]) -> None:
        if not places:
            insn.rtl = NOP
            return
        names: dict[Expr, Expr] = {}
        spilled: list[Spillable] = []
        for n, (value, reads, writes, _) in enumerate(instruction.operands):
            if value is None:
                continue
            pseudo, place = self.extraction.pseudos[value], places[n]
            if place:
                names[pseudo] = self.extraction.registers[place]
            else:
                remade = self.instance.values[value].remade
                spilled.append(Spillable(n, pseudo, self._home(value), remade, reads, writes))
        rtl = insn.rtl
        if spilled:
            rtl, insn.origin = at_home(rtl, spilled)
        rtl = rename(rtl, names)
        insn.rtl = NOP if is_idle(rtl) else rtl

    def _insn(self, move: Move) -> Insn:
        registers, line = self.extraction.registers, self._line(move)
        if move.source and move.target:
            return Insn(Set(registers[move.target], registers[move.source]), line)
        if move.source:
            source = registers[move.source]
            home = self.variables.new(source.mode) if self._is_astray(move) else None
            return Insn(Set(home or self._home(move.value), source), line)
        assert move.target
        origin = Origin.REMAKE if self.instance.values[move.value].remade else Origin.SPILL_LOAD
        return Insn(Set(registers[move.target], self._home(move.value)), line, origin)

    def _is_astray(self, store: Move) -> bool:
        """Whether a dead value is stored to a home that is one of the program's own variables.

        That does no harm in the instance, but the variable may have other contents by then.
        """
        values = self.instance.values
        home = values[store.value].home
        if self.extraction.homes[home] is None:
            return False
        liveness = self.instance.derived(Liveness)
        if store.to is None:
            live = liveness.at_gaps(store.block)[store.before or 0]
        else:
            live = liveness.at_entry[store.to]
        return all(values[n].home != home for n in positions(live >> liveness.first_value))

    def _line(self, move: Move) -> int:
        """A store goes with the instruction before it, and anything else with the one after."""
        code = self.instance.blocks[move.block].instructions
        index = len(code) if move.before is None else move.before
        nearby = list(reversed(code[max(index - 1, 0) : index + 1]))
        if move.to is not None:
            nearby[:0] = self.instance.blocks[move.to].instructions[:1]
        if not nearby:
            return self.function.line
        return nearby[0 if move.target else -1].line
