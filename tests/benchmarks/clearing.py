"""Time `clear` against the numpy loop: python -m tests.benchmarks.clearing"""

import time

import numpy as np
from threadpoolctl import threadpool_limits

import finnet_widgets as fw

from .cases import dense_case, leaky_ring, numpy_baseline, sparse_case


def compare(label, case, repeats):
    matrix, cash_flows, outside_debt = case
    runs = [
        lambda: fw.clear(matrix, cash_flows, outside_debt=outside_debt).payments,
        lambda: numpy_baseline(*case),
    ]
    seconds, payments = np.empty((repeats, 2)), [None, None]
    for repeat in range(repeats):
        for which, run in enumerate(runs):
            start = time.process_time()
            payments[which] = run()
            seconds[repeat, which] = time.process_time() - start
    ours, baseline = np.median(seconds, axis=0)
    owed = matrix.sum(axis=1) + outside_debt
    paid = payments[0].sum(axis=-1).mean() / owed.sum()
    gap = np.abs(payments[0] - payments[1]).max() / owed.max()
    print(f"{label:38}{ours * 1e3:9.2f}{baseline * 1e3:10.2f}{ours / baseline:7.3f}", end="")
    print(f"{paid:15.10f}{gap:9.0e}")


def main():
    print(f"{'case':38}{'clear ms':>9}{'numpy ms':>10}{'ratio':>7}{'paid / owed':>15}{'gap':>9}")
    large = sparse_case(100_000)
    pair, *sheets = leaky_ring(2)
    with threadpool_limits(1):
        compare("20 banks", dense_case(20, 0.3), 201)
        compare("20 banks, 10,000 scenarios", dense_case(20, 0.3, 10_000), 31)
        compare("1,000 banks, dense", dense_case(1000, 1), 31)
        compare("100,000 banks, sparse", large, 31)
        compare("hard: two banks owe each other 999", (pair.toarray(), *sheets), 3)
        compare("hard: a ring of 5,000 such banks", leaky_ring(5000), 3)
        compare("hard: 100,000 banks, no outside debt", (large[0], np.ones(100_000), 0.0), 3)


if __name__ == "__main__":
    main()
