import itertools
import pickle

from llef.rtl.function import ATTRIBUTES, Function
from llef.rtl.printer import show_function


def test_no_attribute_is_left_out_of_a_copy():
    public = {name for name in dir(Function("f")) if name[0] != "_"}
    assert {x for x in public if not callable(getattr(Function("f"), x))} == {
        *ATTRIBUTES,
        "name",
        "blocks",
        "line",  # read from the location
    }


def test_a_long_chain_of_blocks_is_pickled_without_recursion():
    function = Function("f")
    function.blocks = [function.new_block() for _ in range(2000)]
    for block, following in itertools.pairwise(function.blocks):
        block.next = following
    function.flow_changed()
    assert show_function(pickle.loads(pickle.dumps(function))) == show_function(function)
