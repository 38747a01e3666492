"""Whatever a public function returns can be named, and every result can be shown."""

import inspect
import re

import pytest

import hfpath
from hfpath.report.views import charts_of, load_all_views, summary_of

PUBLIC = {name: getattr(hfpath, name) for name in hfpath.__all__}
FUNCTIONS = [name for name, thing in PUBLIC.items() if inspect.isfunction(thing)]
RESULTS = [
    name
    for name, thing in PUBLIC.items()
    if inspect.isclass(thing) and hfpath.AnalysisResult in thing.__mro__[1:]
]
OTHER_LIBRARIES = {"None", "Figure", "Network", "SubCircuit"}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_returned_class_is_exported(name):
    function = inspect.unwrap(PUBLIC[name])
    classes = set(re.findall(r"\b[A-Z]\w*", function.__annotations__["return"]))
    for each in classes - OTHER_LIBRARIES:
        assert each in PUBLIC, f"{name} returns {each}, which is not exported"
        assert function.__globals__.get(each, PUBLIC[each]) is PUBLIC[each]


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_has_its_answer_tables_summary_and_charts(name):
    load_all_views()
    result = PUBLIC[name]
    assert [each for each in ("_title", "_answer", "_tables") if not hasattr(result, each)] == []
    for view in (summary_of, charts_of):
        assert view.dispatch(result) is not view.dispatch(object), view.__name__
