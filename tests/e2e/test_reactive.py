"""The reactive policies against ARC's paper, and on public traces against libCacheSim (aa0fc40)."""

import random
from fractions import Fraction

from support import Case, main

POLICIES = ("lru", "fifo", "lfu", "sieve", "s3fifo", "belady")
MISS_RATIOS = {
    100: (0.6884, 0.7245, 0.7670, 0.5821, 0.5722, 0.4744),
    500: (0.4694, 0.5164, 0.4903, 0.3947, 0.3926, 0.2836),
}
# How close ours must be, then by capacity. Some rules leave choices open where sizes differ.
BYTE_MISS_RATIOS = {
    "lru": (0.00005, 0.7146, 0.5155, 0.1759),
    "fifo": (0.00005, 0.7427, 0.5642, 0.2311),
    "sieve": (0.00005, 0.6305, 0.4456, 0.1657),
    "s3fifo": (0.005, 0.6233, 0.4404, 0.1592),
    "arc": (0.005, 0.6338, 0.4556, 0.1597),
    "w-tinylfu": (0.005, 0.6147, 0.4310, 0.1580),
    "belady": (0.005, 0.4370, 0.2811, 0.0996),
}


def arc_hits(requests, c):
    """The cases of Figure 4 of Megiddo and Modha, for equal sizes. Lists start with the oldest."""
    t1, t2, b1, b2, p, hits = [], [], [], [], 0, 0

    def replace(x):
        if t1 and (len(t1) > p or (x in b2 and len(t1) == p)):
            b1.append(t1.pop(0))
        else:
            b2.append(t2.pop(0))

    for x in requests:
        holder = next((queue for queue in (t1, t2, b1, b2) if x in queue), None)
        if holder is b1:
            p = min(p + max(1, Fraction(len(b2), len(b1))), c)
            replace(x)
        elif holder is b2:
            p = max(p - max(1, Fraction(len(b1), len(b2))), 0)
            replace(x)
        elif holder:
            hits += 1
        elif len(t1) == c:
            t1.pop(0)
        elif len(t1 + b1) == c:
            b1.pop(0)
            replace(x)
        elif len(t1 + t2 + b1 + b2) >= c:
            if len(t1 + t2 + b1 + b2) == 2 * c:
                b2.pop(0)
            replace(x)
        if holder:
            holder.remove(x)
        (t1 if holder is None else t2).append(x)
    return hits


class Arc(Case):
    def test_equal_sizes_give_the_papers_algorithm(self):
        draw = random.Random(1)
        requests = [t // 500 * 7 + draw.randrange(1 + draw.randrange(80)) for t in range(5000)]
        rows = "".join(f"{time},{video}\n" for time, video in enumerate(requests))
        trace = self.write("t.csv", f"time,video\n{rows}")
        for capacity in (1, 2, 7, 30):
            [row] = self.rows(
                "run", "--trace", trace, "--caches", 1, "--capacity", capacity, "--policy", "arc"
            )
            self.assertEqual(int(row["hits"]), arc_hits(requests, capacity))


class KuaiRand(Case):
    def test_byte_miss_ratios_of_segments(self):
        trace = self.data("traces/kuairand/views.csv.gz")
        for index, capacity in enumerate(("2%", "5%", "20%")):
            rows = self.rows(
                "run", "--trace", trace, "--segment", 4, "--caches", 1, "--capacity", capacity,
                "--policy", ",".join(BYTE_MISS_RATIOS),
            )
            self.assertEqual(len(rows), len(BYTE_MISS_RATIOS))
            for row in rows:
                delta, *ratios = BYTE_MISS_RATIOS[row["policy"]]
                with self.subTest(capacity=capacity, policy=row["policy"]):
                    self.assertAlmostEqual(1 - float(row["offload"]), ratios[index], delta=delta)


class MovieTweetings(Case):
    def test_miss_ratios(self):
        trace = self.data("traces/movietweetings/ratings.dat")
        for capacity, ratios in MISS_RATIOS.items():
            rows = self.rows(
                "run", "--trace", trace, "--columns", "time=4,peer=1,video=2", "--caches", 1,
                "--capacity", capacity, "--policy", ",".join(POLICIES),
            )
            found = {row["policy"]: 1 - float(row["hit_ratio"]) for row in rows}
            for policy, ratio in zip(POLICIES, ratios):
                with self.subTest(capacity=capacity, policy=policy):
                    self.assertAlmostEqual(found[policy], ratio, delta=0.00005 + 1e-12)


if __name__ == "__main__":
    main()
