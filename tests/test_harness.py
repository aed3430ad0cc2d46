import doctest
import gc
import linecache
import os

import sympy


def test_a_doctest_survives_the_collection_of_a_lambdified_function(monkeypatch):
    """The collector is made to run, if it may, while doctest walks the cache of source lines."""
    example = doctest.DocTestParser().get_doctest(">>> 1 + 1\n2", {}, "sum", None, 0)
    linecache.getlines(__file__)
    held, stat = [sympy.lambdify([], 1)], os.stat

    def collecting_stat(*args, **kwargs):
        if held and gc.isenabled():
            held.clear()
            gc.collect()
        return stat(*args, **kwargs)

    runner, walk = doctest.DocTestRunner(), linecache.checkcache

    def disturbed_walk():
        with monkeypatch.context() as patch:
            patch.setattr(os, "stat", collecting_stat)
            walk()

    monkeypatch.setattr(linecache, "checkcache", disturbed_walk)
    result = runner.run(example)
    monkeypatch.undo()
    assert result == (0, 1) and gc.isenabled()
