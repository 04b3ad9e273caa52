"""Scalar replacement of the structures that are passed and returned by value.

    ST = _add, sum., argument.;    =>    ST = _add, sum., W[argument.], W[argument.+4];

A structure travels as its address, which keeps it in memory on both sides. Here:

- a function whose calls are all known is passed the members that it reads, one by one;
- a local that receives a result, and is then worked on, gets it from a temporary;
- a result that is only copied elsewhere is built there, if the callee cannot notice.

`llef/select/scalars.py` then finds that the locals' addresses go nowhere.
"""

import functools
from collections import Counter

from llef.flow.call_graph import CallGraph, callee_of, is_matched
from llef.opt.calls.block_moves import moves_directly, overlap_moves, retype_moves, runs
from llef.opt.calls.signatures import Parameter, replace_parameters
from llef.opt.expansion import rewritten
from llef.phase.context import Context
from llef.rtl.expr import UNKNOWN, ZERO, Call, Expr, Mem, Reg, Set, Slot
from llef.rtl.function import Block, Function, Insn, Origin, Structure, Unit
from llef.rtl.pieces import Pieces, spread_addresses
from llef.rtl.simplify import add, split_offset

LARGEST = 48
"""Bytes. The front end copies a larger structure by a call."""


def split_structures(unit: Unit, context: Context) -> None:
    graph = CallGraph(unit)
    isolated: set[str] = set()
    for function in graph.bottom_up:
        isolated.update([function.name] * _is_isolated(function, isolated))
    for function in graph.bottom_up:
        has_moves = any(insn.origin is Origin.COPY for insn in function.insns())
        results = _results(function, graph)
        if function.returns_twice or not (has_moves or results or function.structures):
            continue
        spread_addresses(function)
        if graph.is_closed(function):
            _pass_members(function, graph)
        retype_moves(function)
        _place_results(function, results, isolated)
        if not moves_directly(context.target):
            overlap_moves(function)


def _pieces(function: Function) -> Pieces:
    return Pieces([insn.rtl for insn in function.insns()])


def _localise(function: Function, structure: Structure) -> Slot:
    """Let a by-value parameter be an object of the function's own frame."""
    name = getattr(structure.home.args[0], "name", "")
    slot = function.new_slot(f"{name}$", structure.size, structure.alignment)
    for insn in function.insns():
        insn.rtl = rewritten(insn.rtl, {structure.home: slot})
    spread_addresses(function)
    retype_moves(function)
    return slot


def _pass_members(function: Function, graph: CallGraph) -> None:
    changes: dict[Expr, list[Parameter]] = {}
    for structure in function.structures:
        if structure.is_result or structure.size > LARGEST:
            continue
        name = _localise(trial := function.copy(), structure).name
        if not _pieces(trial).is_separable(name):
            continue
        slot, parameters = _localise(function, structure), changes.setdefault(structure.home, [])
        loads = [each[0] for place, each in _pieces(function).loads.items() if place.name == name]
        for load in sorted(loads, key=lambda each: split_offset(each.address)[1]):
            offset, size = split_offset(load.address)[1], load.mode.size
            home = Mem(load.mode, function.new_slot(f"{slot.name}{offset}", size, size))
            parameters.append(Parameter(home, functools.partial(_member, load, offset)))
            function.blocks[0].insns.insert(0, Insn(Set(load, home), function.line))
    if changes:
        replace_parameters(function, graph.sites[function.name], changes)
        function.structures = tuple(x for x in function.structures if x.home not in changes)


def _member(like: Mem, offset: int, structure: Expr) -> Mem:
    return Mem(like.format, add(structure, offset), like.access if like.mode.is_float else UNKNOWN)


def _results(function: Function, graph: CallGraph) -> dict[Insn, Structure]:
    """The calls that return a structure, through their first argument."""
    found = {}
    for insn in function.insns():
        callee = graph.functions.get(callee_of(insn.rtl) or "")
        first = callee.structures[0] if callee and callee.structures else None
        if callee and first and first.is_result and is_matched(insn.rtl, callee):
            found[insn] = first
    return found


def _with_result_at(call: Expr, address: Expr) -> Expr:
    return call.rebuilt(call.args[0], address, *call.args[2:])


def _place_results(function: Function, results: dict[Insn, Structure], isolated: set[str]) -> None:
    statements = {insn: insn.rtl for insn in function.insns()}
    statements |= {insn: _with_result_at(insn.rtl, ZERO) for insn in results}
    pieces = Pieces(statements.values())
    mentions = Counter(
        node.name for insn in statements for node in insn.rtl.walk() if isinstance(node, Slot)
    )
    for block in function.blocks:
        for insn in [each for each in block.insns if each in results]:
            slot, structure = insn.rtl.args[1], results[insn]
            if not isinstance(slot, Slot) or not pieces.is_separable(slot.name):
                continue
            parts = [each for each in pieces.formats[slot.name] if each in pieces.loads]
            parts = [each for each in parts if 0 <= each.offset - slot.offset < structure.size]
            if any(each in pieces.stored or len(pieces.loads[each]) > 1 for each in parts):
                loads = [pieces.loads[each][0] for each in parts]
                _through_temporary(function, block, insn, structure, loads)
            elif callee_of(insn.rtl) in isolated:
                _in_place(block, insn, structure, mentions[slot.name] - 1, pieces)
    function.code_changed()


def _through_temporary(
    function: Function, block: Block, call: Insn, structure: Structure, loads: list[Mem]
) -> None:
    start = split_offset(call.rtl.args[1])[1]
    offsets = [split_offset(load.address)[1] - start for load in loads]
    temporary = function.new_slot("result", structure.size, structure.alignment)
    call.rtl = _with_result_at(call.rtl, temporary)
    after = block.insns.index(call) + 1
    block.insns[after:after] = [
        Insn(Set(load, Mem(load.format, temporary.at(offset))), call.line)
        for load, offset in zip(loads, offsets, strict=True)
    ]


def _in_place(block: Block, call: Insn, structure: Structure, uses: int, pieces: Pieces) -> None:
    """`uses` counts the other mentions of the object that receives the result."""
    place = block.insns.index(call)
    for run in list(runs(block)):
        target, source = run[0].rtl.args
        between = block.insns[place + 1 : block.insns.index(run[0])]
        sizes = [side.format.size for insn in run if isinstance(side := insn.rtl.args[0], Mem)]
        address = target.args[0]
        if (
            source.args[0] is call.rtl.args[1]
            and block.insns.index(run[0]) > place
            and (len(run), sum(sizes)) == (uses, structure.size)
            and sizes[0] >= min(structure.alignment, 4)
            and all(_only_computes(insn.rtl) for insn in between)
            and not (isinstance(address, Slot) and pieces.is_separable(address.name))
        ):
            call.rtl = _with_result_at(call.rtl, address)
            block.insns[place : place + 1 + len(between) + len(run)] = [*between, call]
            return


def _only_computes(rtl: Expr) -> bool:
    return isinstance(rtl, Set) and isinstance(rtl.dst, Reg)


def _is_isolated(function: Function, isolated: set[str]) -> bool:
    """Whether it touches only its frame and its structures, and calls only such functions."""
    own = {each.home for each in function.structures}
    for insn in function.insns():
        rtl = insn.rtl
        if isinstance(rtl, Call) and callee_of(rtl) not in isolated:
            return False
        for node in rtl.walk():
            base = split_offset(node.address)[0] if isinstance(node, Mem) else None
            if base and not (isinstance(base, Slot) or base in own):
                return False
        if isinstance(rtl, Set) and isinstance(rtl.dst, Reg) and rtl.src in own:
            own.add(rtl.dst)
    return True
