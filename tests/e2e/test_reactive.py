"""The reactive policies on a public trace, against libCacheSim (commit aa0fc40)."""

from support import Case, main

POLICIES = ("lru", "fifo", "lfu", "sieve", "s3fifo", "belady")
MISS_RATIOS = {
    100: (0.6884, 0.7245, 0.7670, 0.5821, 0.5722, 0.4744),
    500: (0.4694, 0.5164, 0.4903, 0.3947, 0.3926, 0.2836),
}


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
