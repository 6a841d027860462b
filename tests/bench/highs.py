"""Solves the placement program exactly with HiGHS, as the yardstick for our solver.

usage: highs.py DEMAND.csv TOPOLOGY.csv CAPACITY [METHOD]

Prints JSON with the optimum and the seconds that the solve took, not counting reading the files or
building the matrix. The interior point method is the default, as HiGHS's simplex is slower here.
"""

import csv
import json
import sys
import time
from collections import defaultdict

from scipy.optimize import linprog
from scipy.sparse import coo_matrix


def read_pairs(path: str) -> list[tuple[str, str]]:
    with open(path, newline="") as file:
        return [(row[0], row[1]) for row in list(csv.reader(file))[1:]]


def main(demand_path: str, topology_path: str, capacity: str, method: str = "highs-ipm") -> None:
    demand = read_pairs(demand_path)
    links: dict[str, list[str]] = defaultdict(list)
    for peer, cache in read_pairs(topology_path):
        links[peer].append(cache)

    # A viewing has a row and a column; then come the fractions that some viewing can use, and a
    # row for each cache.
    entries = [(1, row, row) for row in range(len(demand))]
    columns: dict[tuple[str, str], int] = {}
    for row, (peer, video) in enumerate(demand):
        for cache in links[peer]:
            entries.append((-1, row, columns.setdefault((cache, video), len(demand) + len(columns))))
    caches: dict[str, int] = {}
    for (cache, _), column in columns.items():
        entries.append((1, caches.setdefault(cache, len(demand) + len(caches)), column))
    values, row_numbers, column_numbers = zip(*entries)
    matrix = coo_matrix((values, (row_numbers, column_numbers)), dtype=float).tocsc()
    costs = [-1.0] * len(demand) + [0.0] * len(columns)
    limits = [0.0] * len(demand) + [float(capacity)] * len(caches)

    started = time.perf_counter()
    result = linprog(costs, A_ub=matrix, b_ub=limits, bounds=(0, 1), method=method)
    seconds = time.perf_counter() - started
    if not result.success:
        raise SystemExit(f"HiGHS failed: {result.message}")
    print(json.dumps({"seconds": seconds, "optimum": -result.fun}))


if __name__ == "__main__":
    main(*sys.argv[1:])
