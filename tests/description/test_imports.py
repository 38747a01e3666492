"""The modules of the description import each other in one direction only."""

import graphlib

import grimp


def test_the_description_has_no_import_circle():
    """grimp also counts imports inside functions, and those made only for type checking."""
    graph = grimp.build_graph("hfpath", cache_dir=None)
    modules = graph.find_descendants("hfpath.description")
    imports = {module: graph.find_modules_directly_imported_by(module) for module in modules}
    assert "hfpath.description.library" in imports["hfpath.description.roots"]
    graphlib.TopologicalSorter(imports).prepare()  # a CycleError names the circle
