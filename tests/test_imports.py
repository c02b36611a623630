"""What `lint-imports` leaves open: the order among the files of one package."""

from graphlib import TopologicalSorter

import grimp


def test_no_file_is_in_a_circle_of_imports():
    """Imports inside functions and under TYPE_CHECKING count too."""
    graph = grimp.build_graph("bci_robot", cache_dir=None)
    imports = {each: graph.find_modules_directly_imported_by(each) for each in graph.modules}
    assert "bci_robot.decoders.base" in imports["bci_robot.decoders.methods"]
    TopologicalSorter(imports).prepare()  # raises CycleError, which lists the circle
