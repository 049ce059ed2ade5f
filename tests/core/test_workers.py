"""A seed gives the same numbers, bit for bit, on any executor and with any number of workers."""

import io
import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import cache
from threading import Event

import numpy as np
import pandas as pd
import pytest

import finnet_widgets as fw
from finnet_widgets.core import shapley, sweeps
from finnet_widgets.core.progress import ProgressLine
from finnet_widgets.core.workers import in_order
from finnet_widgets.data import aldasoro, six_countries
from finnet_widgets.models import formation, interbank, regulation, stress, threat

DRAWS = 4100  # three batches, the last one short


def noisy(seed, scale):
    return {"value": scale * np.random.default_rng(seed).random()}


def squared_count(members):
    return (members @ np.arange(members.shape[1])) ** 2


def stress_test():
    system = fw.BankingSystem.assumed(fw.generators.random(40, 0.2, seed=1))
    return stress.StressTest(system, {"0": 0.5})


def small_market():
    network = fw.Network([[0, 5, 1], [2, 0, 4], [3, 0, 0]])
    return interbank.System(network, [10, 10, 10], [100, 90, 80], [96, 88, 81])


RUNS = {
    "sweep": lambda **o: sweeps.sweep(noisy, {"scale": range(5)}, **o),
    "shapley": lambda **o: shapley.sampled(squared_count, 4, DRAWS, **o),
    "threat": lambda **o: threat.simulate(six_countries.network(), [4e5] * 6, draws=DRAWS, **o),
    "rankings": lambda **o: stress.rank_banks(stress_test(), orders=80, **o),
    "reconstructions": lambda **o: stress.over_reconstructions(stress_test(), 3, **o),
    "regulation": lambda **o: regulation.simulate(
        "erdos_renyi", "participation", 3, [2, 5], banks=6, draws=250, **o
    ),
    "formation": lambda **o: formation.expected_welfare(formation.play(-0.9), draws=DRAWS, **o),
    "risk": lambda **o: interbank.systemic_risk(small_market(), draws=DRAWS, **o),
    "blame": lambda **o: interbank.contributions(small_market(), draws=DRAWS, **o),
    "policy": lambda **o: interbank.sweep_requirements(aldasoro.banks(), [0.1, 0.2], draws=20, **o),
}


@cache
def alone(name, seed=7):
    return RUNS[name](seed=seed).to_frame()


@pytest.fixture(scope="module", params=["3 threads", "2 processes", "Dask"])
def executor(request):
    if request.param == "3 threads":
        with ThreadPoolExecutor(3) as pool:
            yield pool
    elif request.param == "2 processes":
        with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
            yield pool
    else:
        distributed = pytest.importorskip("distributed")
        local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
        # The scheduler serves HTTP even with no dashboard, and would take a fixed port.
        local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
        with (
            distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
            distributed.Client(cluster) as client,
        ):
            yield client.get_executor()


@pytest.mark.parametrize("name", RUNS)
def test_workers_do_not_change_the_numbers(name, executor, monkeypatch):
    submitted, shares, submit = [], [], executor.submit
    monkeypatch.setattr(executor, "submit", lambda task: submitted.append(task) or submit(task))
    result = RUNS[name](seed=7, executor=executor, progress=shares.append)
    pd.testing.assert_frame_equal(result.to_frame(), alone(name), check_exact=True)
    assert len(submitted) > 1 and shares == sorted(shares) and shares[-1] == 1


@pytest.mark.parametrize("name", RUNS)
def test_the_seed_does(name):
    assert not alone(name).equals(alone(name, 8))


def test_stopping_early_cancels_what_has_not_started():
    started, go_on = [], Event()

    def work(number):
        started.append(number)
        return not number or go_on.wait()

    with ThreadPoolExecutor(1) as pool:
        results = in_order(work, ((number,) for number in range(20)), pool)
        next(results)
        results.close()
        go_on.set()
    assert len(started) <= 2


def test_a_number_of_workers_is_no_executor():
    with pytest.raises(fw.InputError, match="ProcessPoolExecutor"):
        RUNS["sweep"](executor=4)


def test_progress_rewrites_one_line_and_ends_it():
    stream = io.StringIO()
    RUNS["sweep"](progress=ProgressLine("Sweep", stream))
    text = stream.getvalue()
    assert (text.count("\r"), text.count("\n")) == (5, 1) and text.endswith("#] 100%\n")
