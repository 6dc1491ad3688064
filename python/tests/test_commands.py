import json
import os
import pickle
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import processes_under

import skyhop

CABLE = {
    "duration": "10s",
    "terminals": [{"name": "NA", "ground": "none"}, {"name": "=b, c", "ground": "none"}],
    "links": {"cables": [{"between": ["NA", "=b, c"], "delay": "5ms", "rate": "8Mbps"}]},
    "flows": [{"from": "NA", "to": "=b, c", "start": "5ms", "source": {"type": "cbr", "interval": "10ms", "size": 1000}}],
}
CITIES = {
    "extends": "iridium",
    "duration": "30s",
    "terminals": ["New York", "Lagos"],
    "flows": [{"pairs": "all", "source": {"type": "ping"}}],
}


def command_line(*words):
    return subprocess.run([os.environ["SKYHOP_BINARY"], *words], check=True, capture_output=True, text=True).stdout


def test_every_command_is_a_function():
    listed = command_line("--help").split("Available Commands:")[1].split("Flags:")[0]
    commands = {line.split()[0] for line in listed.strip().splitlines()} - {"help", "completion"}
    assert len(commands) > 20
    assert commands <= set(skyhop.__all__)


def test_a_result_has_the_figures_of_the_json():
    result = skyhop.run("beijing-capetown-pareto", set={"duration": "20s"}, replications=3)
    printed = json.loads(command_line("run", "beijing-capetown-pareto", "--set", "duration=20s", "--replications", "3", "--json"))
    flow = printed["flows"][0]
    assert result.json == printed
    assert result.flows["delay_ms.mean"].item() == result.total["delay_ms.mean"] == flow["delay_ms"]["mean"]
    assert result.flows[["throughput_bps.ci95.low", "throughput_bps.ci95.high"]].iloc[0].tolist() == flow["throughput_ci95"]
    series = result.series
    assert sorted(series.replication.unique()) == [0, 1, 2]
    assert series.received.sum() == flow["received"]
    means = (series.delay_ms * series.received).groupby(series.replication).sum() / series.groupby("replication").received.sum()
    assert means.mean() == pytest.approx(flow["delay_ms"]["mean"])
    assert pickle.loads(pickle.dumps(result)).series.equals(series)


def test_a_series_follows_an_outage():
    outage = [{"link": ["NA", "=b, c"], "start": "4s", "stop": "6s"}]
    result = skyhop.run(CABLE, set={"outages": outage, "warmup": "5s"}, series_step="2s")
    series = result.series.set_index("time_s")
    assert result.flows[["from", "to"]].iloc[0].tolist() == ["NA", "=b, c"]
    assert series.lost.tolist() == [0, 0, 200, 0, 0]
    assert series.throughput_bps[2] == 800_000
    assert series.delay_ms[2] == pytest.approx(6)
    assert np.isnan(series.delay_ms[8] - series.rtt_ms[8])


def test_mistakes_and_warnings_are_pythons():
    with pytest.raises(skyhop.InputError, match='unknown key "durtion".*did you mean "duration"'):
        skyhop.run({"extends": "iridium", "durtion": "1s"})
    with pytest.raises(skyhop.InputError, match="did you mean --replications"):
        skyhop.run(CABLE, replicatons=2)
    with pytest.raises(skyhop.InputError, match="neither a file nor"):
        skyhop.run("--help")
    with pytest.warns(skyhop.SkyhopWarning, match="nothing is random") as caught:
        skyhop.run(CABLE, replications=2)
    assert caught[0].filename == __file__


def test_a_dict_names_files_from_the_working_folder():
    Path("cities.csv").write_text("name,lat,lon\na,10,10\nb,20,20\n")
    scenario = {**CITIES, "terminals": {"file": Path("cities.csv")}, "seed": np.int64(3)}
    other = {**scenario, "name": "high", "links": {"ground": {"rate": 3e6}}}
    result = skyhop.compare(scenario, other, skyhop.Variant(scenario, "1: low", set={"links.ground.rate": "1Mbps"}), set={"duration": 9})
    assert result.flows.groupby("scenario", sort=False)["delay_parts_ms.sending"].mean().rank().to_dict() == {
        "scenario": 2,
        "high": 1,
        "1: low": 3,
    }
    assert [run["measured_s"] for run in result.json["runs"]] == [9, 9, 9]
    assert set(result.series.scenario) == {"scenario", "high", "1: low"}
    assert set(result.differences.scenario_b) == {"high", "1: low"}


def test_constellations_are_ranked():
    assert len(skyhop.compare("iridium", "teledesic", set={"duration": "20s"}).designs) == 2


def test_a_sweep():
    sweep = skyhop.sweep(CABLE, {"links.cables.0.delay": ["1ms", 0.003], "description": ["a, b"]})
    assert sweep.results.delay_mean_ms.tolist() == pytest.approx([2, 4])
    assert sweep.results.to.tolist() == ["=b, c"] * 2
    assert "<img" in sweep._repr_html_()


def test_the_questions_without_packets_agree():
    import networkx

    graph = skyhop.network(CITIES, at="20s")
    paths = skyhop.paths(CITIES, "New York", "Lagos", step="10s")
    one_way_ms = networkx.shortest_path_length(graph, "New York", "Lagos", weight="delay_ms")
    assert paths.series.rtt_ms.iloc[2] == pytest.approx(2 * one_way_ms)
    assert paths.pairs["rtt_ms.mean"].item() == pytest.approx(paths.series.rtt_ms.mean())
    assert skyhop.export(CITIES, step=10).delay_ms.iloc[2] == pytest.approx(one_way_ms)
    assert len(skyhop.links(CITIES, at=20)) == graph.number_of_edges()
    assert skyhop.positions(CITIES, at="20s").lat_deg.tolist() == pytest.approx([graph.nodes[i]["lat_deg"] for i in range(66)], abs=1e-5)
    assert not graph.nodes["Lagos"]["relays"]
    assert skyhop.capacity(CITIES, step=10).series.rate_bps.tolist() == [1.5e6] * 6
    assert skyhop.coverage(CITIES).terminals.covered.tolist() == [1, 1]
    assert set(skyhop.passes(CITIES).passes.query("terminal == 'Lagos'").satellite) >= set(graph["Lagos"])


@pytest.mark.filterwarnings("ignore::skyhop.SkyhopWarning")
def test_radios_and_subscribers():
    radio = {"frequency": "20GHz", "bandwidth": "36MHz", "eirp_dbw": 52, "gt_db": 14, "min_snr_db": 0}
    keys = {"terminals": [{"name": "a", "lat": 0, "lon": 0}], "links.ground.radio": radio, "climate": {"rain_rate": 40, "rain_height": 4}}
    assert skyhop.budget("geostationary", set=keys).rows.elevation_deg.iloc[0] == pytest.approx(90)
    assert 0.9 < skyhop.availability("geostationary", set=keys).terminals.availability.item() < 1
    beams = {"links.beams": {"rate": "100Mbps"}, "subscribers": [{"country": "Haiti", "count": 1000, "demand": "1Mbps"}], "duration": 1}
    assert skyhop.service("starlink-550", set=beams).cells.subscribers.sum() == 1000


def test_the_tools():
    assert skyhop.traffic(CABLE, bin="5s").bytes.tolist() == [500_000, 500_000]
    assert "0.5" in repr(skyhop.hurst(np.random.default_rng(1).normal(size=20_000)))
    assert skyhop.loss("jeong-hur-2", slots=10_000).rows.analysis.is_monotonic_decreasing
    assert "iridium" in set(skyhop.scenarios().name)
    assert "planes: 6" in skyhop.scenarios("iridium")
    assert "ttl: 32" in skyhop.check("iridium")
    assert "duration" in skyhop.schema()["properties"]
    assert skyhop.version() == command_line("version").strip()


def test_a_trace_in_chunks():
    many = {**CITIES, "duration": "3s", "flows": CITIES["flows"] * 6}  # so that there is a port 10
    result = skyhop.run(many, trace="out.tr.gz", trace_digits=10)
    chunks = list(skyhop.read_trace("out.tr.gz", chunk_rows=100))
    lines = pd.concat(chunks)
    assert {len(chunk) for chunk in chunks[:-1]} == {100}
    assert set(lines.source_port) == set(range(12))
    assert (
        len(lines.query("event == 'r' and to == destination"))
        == 2 * result.total.received
        == 2 * skyhop.analyze("out.tr.gz").total.received
    )
    assert pd.concat(skyhop.trace(many, trace_digits=10)).time_s.tolist() == lines.time_s.tolist()
    assert next(skyhop.trace(CABLE)).from_lat_deg.isna().all()
    Path("bad.tr").write_text("not a trace\n")
    with pytest.raises(skyhop.InputError, match="bad.tr"):
        next(skyhop.read_trace("bad.tr"))
    with pytest.raises(skyhop.InputError, match="has no satellites"):
        next(skyhop.trace({"duration": 1}))


@pytest.mark.filterwarnings("ignore::skyhop.SkyhopWarning")
def test_a_trace_that_is_left_ends_its_run():
    assert len(next(skyhop.trace("beijing-capetown-cbr", chunk_rows=10))) == 10


def test_long_work_shows_progress_and_ctrl_c_ends_it(tmp_path, checkout):
    script = """import signal, sys, skyhop
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
sys.stderr.isatty = lambda: True
skyhop.run("beijing-capetown-cbr", set={"duration": 2e5}, trace="out.tr", trace_events="d")"""
    with subprocess.Popen(
        [sys.executable, "-c", script], stderr=subprocess.PIPE, env=os.environ | {"PYTHONPATH": str(checkout / "python")}
    ) as python:
        shown = b""
        while b"%" not in shown and (byte := python.stderr.read(1)):
            shown += byte
        assert len(processes_under(tmp_path)) >= 2
        start = time.monotonic()
        python.send_signal(signal.SIGINT)  # to Python alone, as a notebook's stop button may
        assert b"KeyboardInterrupt" in python.stderr.read()
    assert b"skyhop run: " in shown
    assert time.monotonic() - start < 10
    assert list(tmp_path.iterdir()) == []


def test_columns_keep_their_types_whatever_their_values():
    keys = {"duration": "2s"}
    result = skyhop.run("beijing-capetown-cbr", set=keys, out=True, series_step="1s")
    assert (result.out / "report.html").exists()
    assert result.flows["loss.mean"].dtype == result.series["time_s"].dtype == float
    assert list(result.flows["doubtful"]) == [[]]
    assert len(skyhop.sweep("beijing-capetown-cbr", {"seed": [1, 2]}, set=keys).summary.query("flow == 0")) == 2
    assert set(skyhop.links("beijing-capetown-cbr").query("to == 45")["from"]) >= {44, "beijing"}
    with pytest.raises(TypeError, match="Variant"):
        skyhop.compare("beijing-capetown-cbr", "beijing-capetown-pareto", handover=print)
