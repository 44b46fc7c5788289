"""Real clusters, on loopback only."""

import os
import socket
import sys

import psutil
import pytest

import hxdesign as hx
from hxdesign.studies.annual import operation
from hxdesign.studies.shared import cluster, designs
from tests.installed_plugins import closure_plugin, installed
from tests.studies.rigs import FLAT, shipped, tube

distributed = pytest.importorskip("distributed", minversion="2025.11")

LENGTHS = {"links.tube.length": [-1, *range(1, 12)]}
THIRD_PARTY = tube(friction=None, heat_transfer="mine")


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(designs, "_BATCH_DESIGNS", 2)


@pytest.fixture(scope="module")
def address():
    """That of a cluster that was started before any test's plugin was installed."""
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as running:
        yield running.scheduler_address


def test_workers_with_a_third_party_plugin_give_the_same_rows(tmp_path):
    with installed(tmp_path, mine=closure_plugin("mine")):
        alone = hx.sweep(THIRD_PARTY, LENGTHS)
        assert [row["status"] for row in alone.rows].count("ok") == 11
        assert hx.sweep(THIRD_PARTY, LENGTHS, workers=2).rows == alone.rows


def test_a_front_is_the_same_on_a_cluster(address):
    def front(**where):
        vary = {"links.tube.length": (1, 9), "links.tube.diameter": [-1, 0.015, 0.02, 0.03]}
        goals = {"minimize": "totals.pumping_power", "maximize": "links.tube.heat"}
        return hx.optimize(tube(), vary, **goals, designs=40, registry=FLAT, **where)

    alone = front()
    assert alone.failed
    assert len(alone.rows) > 3
    assert front(scheduler=address) == alone
    with pytest.raises(hx.InputError, match="not both"):
        front(scheduler=address, workers=2)


def test_a_year_is_the_same_on_a_cluster(address, monkeypatch):
    monkeypatch.undo()  # the worker cuts a chunk into lanes by its own size of batch
    monkeypatch.setattr(operation, "chunks", lambda *_: [slice(0, 4), slice(4, 5), slice(5, 9)])
    network, loads, told = shipped("destest"), [0.2, 1, 0, 0.5, 0.7, 6, 0.3, 0.9, 0.2, 0.6], []
    alone = hx.annual(network, loads)
    shared = hx.annual(network, loads, scheduler=address, progress=lambda *at: told.append(at))
    assert alone.failures
    assert shared.to_dict() == alone.to_dict()
    assert told == [(done, 9) for done in range(1, 10)]


def test_a_selection_is_the_same_on_a_cluster(address):
    def chosen(**where):
        hot = {"temperature": 360.0, "mass_flow": 2.5}
        cold = {"temperature": 290.0, "outlet_temperature": 315.0}
        sizes = {"hairpin": {"lengths": [3], "parallel": [1, 2]}}
        keys = {"hot": hot, "cold": cold, "max_drop": 5e4, "sizes": sizes, "kinds": ["hairpin"]}
        return hx.select(hx.Network(), 1e5, **keys, **where)

    alone = chosen()
    assert alone.met
    assert chosen(scheduler=address).to_dict() == alone.to_dict()


def test_a_registry_of_a_script_is_sent_to_the_workers(address):
    alone = hx.sweep(tube(), LENGTHS, registry=FLAT)
    assert hx.sweep(tube(), LENGTHS, scheduler=address, registry=FLAT).rows == alone.rows


def test_a_plugin_that_a_worker_lacks_matters_only_if_it_is_used(address, tmp_path):
    with installed(tmp_path, mine=closure_plugin("mine")):
        with pytest.raises(hx.PluginError, match=r"a worker lacks the plugin mine \(hx-mine 1.2\)"):
            hx.sweep(THIRD_PARTY, LENGTHS, scheduler=address)
        plain = tube(friction=None, heat_transfer=None)
        assert hx.sweep(plain, LENGTHS, scheduler=address).rows == hx.sweep(plain, LENGTHS).rows


def test_a_scheduler_that_does_not_answer(monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        silent = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(hx.InputError, match="cannot reach"):
            hx.sweep(tube(), LENGTHS, scheduler=silent, registry=FLAT)


def test_only_workers_need_dask(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert len(hx.sweep(tube(), LENGTHS, registry=FLAT).rows) == 12
    with pytest.raises(hx.InputError, match="pip install"):
        hx.sweep(tube(), LENGTHS, workers=2, registry=FLAT)
    with pytest.raises(hx.InputError, match="from 1 to"):
        hx.sweep(tube(), LENGTHS, workers=0, registry=FLAT)


def test_local_workers_keep_the_memory_that_they_free(monkeypatch):
    monkeypatch.delenv("MALLOC_TRIM_THRESHOLD_", raising=False)  # any other cluster leaves it
    with cluster._client(1, None) as client:
        assert [*client.run(os.getenv, "MALLOC_TRIM_THRESHOLD_").values()] == [None]


def test_every_service_of_a_local_cluster_listens_on_loopback_alone():
    def listening():
        family = [psutil.Process(), *psutil.Process().children(recursive=True)]
        return {c.laddr for p in family for c in p.net_connections() if c.status == "LISTEN"}

    before = listening()
    with cluster._client(1, None):
        opened = listening() - before
    assert len(opened) >= 4  # the scheduler's and the worker's, each for tasks and for HTTP
    assert {address.ip for address in opened} == {"127.0.0.1"}


def test_no_cluster_starts_on_a_version_below_the_floor(monkeypatch):
    monkeypatch.setattr(distributed, "__version__", "2024.8.0")
    monkeypatch.setattr(distributed, "LocalCluster", None)
    with pytest.raises(hx.InputError, match=r"2024\.8\.0 is too old.*>=2025\.11"):
        hx.sweep(tube(), LENGTHS, workers=1, registry=FLAT)
