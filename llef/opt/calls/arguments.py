"""Carry the ranges of values across calls, and stop passing what is constant or unread.

    w[32] = ST[_mix, C[W[p.]], 31];    =>    w[32] = ST[_mix, C[W[p.]]];

`mix` then starts by setting its second parameter to 31, and knows that its first is a byte. This is
interprocedural constant propagation (Callahan and others 1986) on ranges, with one pass upwards for
results and one downwards for arguments.
"""

import functools

from llef.flow.call_graph import CallGraph, is_matched
from llef.flow.knowledge import Knowledge
from llef.flow.value_ranges import limits
from llef.opt.calls.signatures import Parameter, replace_parameters
from llef.phase.context import Context
from llef.rtl.expr import Call, Const, Expr, Set, Summary, Var
from llef.rtl.function import Function, Insn, Unit
from llef.rtl.ranges import ANY, hull


def propagate_arguments(unit: Unit, context: Context) -> None:
    graph = CallGraph(unit)
    known: dict[Function, Knowledge] = {}
    for function in graph.bottom_up:
        known[function] = Knowledge(limits(function))
        _tell_result(function, known[function], graph)
    for function in reversed(graph.bottom_up):
        if graph.sites[function.name] and function.parameters and graph.is_closed(function):
            _take_arguments(function, known, graph)
            if any(each != ANY for each in function.arguments):
                known[function] = Knowledge(limits(function))
        function.code_changed()


def _tell_result(function: Function, knowledge: Knowledge, graph: CallGraph) -> None:
    returns = [insn.rtl for insn in function.insns() if insn.rtl.op == "return" and insn.rtl.args]
    ranges = [knowledge.range_of(rtl.args[0]) for rtl in returns]
    result = functools.reduce(hull, ranges) if ranges else ANY
    for site in graph.sites[function.name] if result != ANY else ():
        call = site.insn.rtl
        if isinstance(call, Call) and is_matched(call, function):
            site.insn.rtl = call.summarised((call.summary or Summary())._replace(result=result))


def _take_arguments(function: Function, known: dict[Function, Knowledge], graph: CallGraph) -> None:
    sites = graph.sites[function.name]
    read = 0
    for insn in function.insns():
        read |= insn.rtl.uses
    ranges = {}
    dropped: dict[Expr, list[Parameter]] = {}
    for n, home in enumerate(function.parameters, 1):
        passed = [known[site.caller].range_of(site.insn.rtl.args[n]) for site in sites]
        low, high = ranges[home] = functools.reduce(hull, passed) if type(home) is Var else ANY
        if type(home) is Var and (low == high or not home.uses & read):
            dropped[home] = []
            if low == high:
                function.blocks[0].insns.insert(0, Insn(Set(home, Const(low)), function.line))
    if dropped:
        replace_parameters(function, sites, dropped)
    function.arguments = tuple([ranges[home] for home in function.parameters])
