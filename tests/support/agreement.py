"""Every read of a graph, asked of the dict model too."""

import dpfstore

OF_ONE = [
    *("__contains__", "__getitem__", "get", "canonical", "depth", "root", "path", "children", "descendants"),
    *("cycle", "cycle_entry", "cycle_length", "on_cycle", "count_descendants", "component_size"),
]
OF_TWO = ["distance", "reaches", "lca", "connected"]
OF_STEPS = ["follow", "ancestor_at", "descendants"]


def outcome(subject, call, *arguments):
    """What a call returns, or the class of its error."""
    try:
        return getattr(subject, call)(*arguments)
    except dpfstore.Error as error:
        return type(error)


def assert_same(graph, model, call, *arguments):
    assert outcome(graph, call, *arguments) == outcome(model, call, *arguments), (call, arguments)


def assert_same_whole(graph, model):
    assert dict(graph.items()) == model.targets
    assert sorted(graph) == sorted(model.targets)
    for call in "__len__", "aliases", "roots", "cycles":
        assert_same(graph, model, call)


def assert_same_at(graph, model, key, other, third, k):
    for call in OF_ONE:
        assert_same(graph, model, call, key)
    for call in OF_TWO:
        assert_same(graph, model, call, key, other)
    for call in OF_STEPS:
        assert_same(graph, model, call, key, k)
    assert_same(graph, model, "lca", key, other, third)
    assert_same(graph, model, "follow_many", [key, other], k)
    assert_same(graph, model, "follow_many", [key, other], [1, k])


def assert_same_everywhere(graph, model):
    names = [*model.targets, *model.merged]
    with graph.snapshot():
        assert_same_whole(graph, model)
        for key in names:
            for k, other in enumerate(names):
                assert_same_at(graph, model, key, other, names[0], k)
    graph.verify()
