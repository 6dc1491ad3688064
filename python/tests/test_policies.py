import socket
import traceback
from pathlib import Path

import networkx
import numpy as np
import pandas as pd
import pytest

import skyhop
from skyhop._callers import Listener
from skyhop._policies import Congestion, Routing, parse


def trace_of(scenario, **keywords):
    skyhop.run(scenario, trace="out.tr", trace_digits=12, **keywords)
    return Path("out.tr").read_bytes()


def dijkstra(seen):
    graph = networkx.DiGraph()
    graph.add_weighted_edges_from(zip(seen["link_to"].tolist(), seen["link_from"].tolist(), seen["link_delay_ms"], strict=True))
    hops = {}
    for end in set(seen["demand_to"].tolist()):

        def cost(node, _, link, end=end):
            return link["weight"] if node == end or seen["node_relays"][node] else None

        hops |= {
            (node, end): path[-2] for node, path in networkx.single_source_dijkstra_path(graph, end, weight=cost).items() if node != end
        }
    return skyhop.Routes(next_hops=hops)


def longest(seen):
    """Keep a satellite until it sets, and then take the one that stays longest."""
    return np.where(seen["held"].any(axis=1), seen["held"].argmax(axis=1), seen["time_left_s"].argmax(axis=1))


def test_copies_of_the_built_in_routing_give_its_trace(example):
    # Iridium is so regular that many routes tie.
    shell = {"planes": 9, "per_plane": 10, "altitude": 2000, "inclination": 63, "phasing": 2}
    keys = {"duration": "2s", "routing.update": "500ms", "earth": "wgs84", "constellation.shells": [shell], "flows.0.start": "500ms"}
    built_in = trace_of(example("routing"), set=keys)
    assert trace_of(example("routing"), set=keys, routing=dijkstra) == built_in
    assert trace_of(example("routing"), set=keys, routing=lambda seen: seen["link_delay_ms"] / 1000) == built_in
    assert trace_of(example("routing"), set=keys, routing=lambda seen: 1) != built_in


def test_copies_of_the_built_in_handovers_give_their_traces(example):
    highest, staying = (trace_of(example("handover"), set={"links.ground.handover": name}) for name in ("highest", "longest"))
    assert highest != staying
    assert trace_of(example("handover"), handover=longest) == staying
    assert trace_of(example("handover"), set={"links.ground.handover": "longest"}, handover=lambda seen: 0) == highest


@pytest.mark.parametrize("algorithm", ["cubic", "bbr"])
def test_a_congestion_policy_that_changes_nothing_gives_the_built_in_trace(example, algorithm):
    keys = {"duration": "20s", "flows.0.source.algorithm": algorithm}
    assert trace_of(example("congestion"), set=keys, congestion=lambda seen: 0) == trace_of(example("congestion"), set=keys)


def test_a_window_that_is_held_gives_its_rate(example):
    steps = []

    def hold(seen):
        steps.append(seen)
        return skyhop.Hold(10, pacing_bps=np.where(seen["time_s"] < 40, 0, 500e3))

    skyhop.run(example("congestion"), congestion=hold)
    table = pd.DataFrame([{key: value.item() for key, value in seen.items()} for seen in steps]).set_index("time_s")
    assert table.index[table.handover].tolist() == [15, 30, 45]
    assert table.delivery_bps.loc[2:14].mean() == pytest.approx(10 * 1460 * 8 / (table.rtt_ms.loc[2:14].mean() / 1000), rel=0.02)
    assert table.delivery_bps.loc[47:59].mean() == pytest.approx(500e3, rel=0.02)


def test_a_routing_policy_sees_the_queues_and_drops():
    steps = []
    scenario = {
        "duration": "3s",
        "warmup": "1.5s",
        "routing": {"update": "1s"},
        "terminals": [{"name": "a", "ground": "none"}, {"name": "b", "ground": "none"}],
        "links": {"cables": [{"between": ["a", "b"], "delay": "5ms", "rate": "800kbps", "queue": 10}]},
        "flows": [{"from": "a", "to": "b", "start": "1ms", "source": {"type": "cbr", "interval": "4ms", "size": 1000}}],
    }
    with pytest.warns(skyhop.SkyhopWarning):
        skyhop.run({**scenario, "outages": [{"link": ["a", "b"], "start": "9s"}]}, routing=steps.append)
    seen = steps[2]
    assert [seen[key][0] for key in ("flow_sent", "flow_received", "flow_lost", "flow_bytes", "link_dropped")] == [
        250,
        100,
        150,
        100_000,
        150,
    ]
    assert (seen["link_load"][0], seen["link_queued"][0]) == (pytest.approx(1), 10)
    assert 100 < seen["flow_delay_ms"][0] < 105


def test_a_handover_policy_sees_the_sky_and_the_load(example):
    steps = []
    with pytest.warns(skyhop.SkyhopWarning, match="handover.program"):
        keys = {"duration": "400s", "flows": [{"from": "Lagos", "to": "Paris", "source": {"type": "cbr", "rate": "250kbps", "size": 1000}}]}
        skyhop.paths(example("handover"), "Paris", "Lagos", set={"duration": "1s", "handover.program": ["true"]})
    skyhop.run(example("handover"), set=keys, handover=steps.append)
    seen = steps[10]
    passes = (
        skyhop.passes(example("handover"), set=keys).passes.query("terminal == 'Paris' and rise_s <= 10 < set_s").set_index("satellite")
    )
    in_view = seen["in_view"][0]
    assert seen["time_left_s"][0, in_view] + 10 == pytest.approx(passes.set_s[seen["satellite"][0, in_view]].to_numpy(), abs=0.02)
    assert seen["load"][0, seen["held"][0]] == pytest.approx(0.25, abs=0.01)
    assert (
        seen["other_terminals"][0, seen["held"][0]] == (seen["satellite"][seen["held"]] == seen["satellite"][0, seen["held"][0]]).sum() - 1
    )


def test_policies_get_intervals_plots_and_a_page(example):
    mine = skyhop.Variant(example("handover"), "mine", handover=longest)
    result = skyhop.compare(example("handover"), mine, set={"duration": "60s"}, replications=4, out="page")
    assert result.total_differences.set_index("name")["ci95.low"].notna()["loss"]
    assert result.runs["terminals"].map(lambda terminals: terminals[0]["handovers"]).diff().iloc[1] < 0
    assert "handover.program" in Path("page/report.html").read_text()
    assert "<img" in result._repr_html_()


def test_a_class_has_an_object_for_each_run_of_a_sweep(example):
    made = []

    class Counting:
        def __init__(self):
            self.times = []
            made.append(self.times)

        def __call__(self, seen):
            self.times.append(float(seen["time_s"]))

    for _ in range(2):  # the second finds its runs stored
        skyhop.sweep(example("handover"), {"duration": ["3s", "4s"]}, replications=2, handover=Counting, out="sweep", same_policies=True)
    assert sorted(made) == [[0, 1, 2]] * 2 + [[0, 1, 2, 3]] * 2
    with pytest.raises(skyhop.InputError, match="different sweep|another sweep"):
        skyhop.sweep(example("handover"), {"duration": ["3s", "4s"]}, replications=2, handover=longest, out="sweep", same_policies=True)
    with pytest.raises(skyhop.InputError, match="may have changed"):  # the same class may have other weights
        skyhop.sweep(example("handover"), {"duration": ["3s", "4s"]}, replications=2, handover=Counting, out="sweep")


@pytest.mark.parametrize("kind", ["routing", "handover", "congestion"])
def test_a_policys_exception_has_its_own_traceback(example, kind):
    def broken(seen):
        return 1 // int(seen["time_s"] < 2) and None

    with pytest.raises(ZeroDivisionError) as caught:
        skyhop.run(example(kind), replications=3, **{kind: broken})
    assert traceback.extract_tb(caught.tb)[-1].name == "broken"


@pytest.mark.parametrize(
    ("kind", "action", "message"),
    [
        ("routing", [1, 2], "seconds to add to each link's delay, which is"),
        ("routing", -1, "0 s or more"),
        ("routing", skyhop.Routes(paths={0: [[1, 2]]}), "does not lead from"),
        ("handover", 400, "not satellites"),
        ("handover", 0.5, "must be whole numbers"),
        ("congestion", np.nan, "has NaN"),
        ("congestion", skyhop.Hold(10, -1), "not a finite number above 0"),
    ],
)
def test_a_wrong_action_is_explained(example, kind, action, message):
    with pytest.raises((ValueError, skyhop.Error), match=message):
        skyhop.run(example(kind), **{kind: lambda seen: action})


def test_a_policy_does_not_allow_other_programs(example):
    with pytest.raises(skyhop.InputError, match="--allow-exec"):
        skyhop.run(example("congestion"), set={"routing.program": ["touch", "started"]}, congestion=lambda seen: 0)
    assert not Path("started").exists()


def test_only_the_secret_opens_a_connection():
    listener = Listener()
    secret = listener.environment["SKYHOP_CALLER"].split()[1]
    with listener.socket:
        for word, accepted in [("guess", False), (secret, True)]:
            with socket.create_connection(listener.socket.getsockname()) as other:
                other.sendall(f"{word} name\n".encode())
                connection = listener.accept()
                assert bool(connection) == accepted
        connection.peer.close()


def test_actions_become_the_lines_that_the_guide_gives():
    routing, congestion = Routing(), Congestion()
    routing.observe(parse(b"update 0\nnode 0 0 0 0 1\nlink 0 1 0.25 1e6 0 0 0\nlink 1 0 0.25 1e6 0 0 0\n"))
    assert routing.answer([0, 0.5]) == ["cost 1 0 0.75"]
    congestion.observe(parse(b"step 1\nconnection 3 10 0 10 0.1 0.1 0 0 0 0\n"))
    assert congestion.answer([1]) == ["window 3 20.0"]
