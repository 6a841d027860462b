-- the policies from the fewest bytes sent by the server to the most, with 95% intervals
--
-- The best is chosen among the policies that can be run: not one that sees the future, and not what
-- was observed. Differences from it are paired by seed, since the policies share their requests.
WITH this_run AS (
    SELECT * FROM run_summary WHERE run_id = :run
), best AS (
    SELECT seed, mean_total_load AS best_load, total_gbps AS best_gbps FROM this_run
    WHERE policy = (SELECT policy FROM this_run WHERE NOT sees_future AND NOT observed
                    GROUP BY policy ORDER BY avg(total_gbps), policy LIMIT 1)
)
SELECT policy, sees_future,
       avg(mean_server_load) AS mean_server_load, avg(mean_fill_load) AS mean_fill_load,
       avg(mean_total_load) AS mean_total_load, ci95(mean_total_load) AS mean_total_load_ci95,
       avg(mean_total_load - best_load) AS total_above_best,
       ci95(mean_total_load - best_load) AS total_above_best_ci95,
       avg(offload) AS offload,
       avg(byte_offload) AS byte_offload,
       avg(total_gbps) AS total_gbps, ci95(total_gbps) AS total_gbps_ci95,
       avg(total_gbps - best_gbps) AS gbps_above_best,
       ci95(total_gbps - best_gbps) AS gbps_above_best_ci95,
       observed
FROM this_run LEFT JOIN best USING (seed)
GROUP BY policy
ORDER BY avg(this_run.total_gbps), policy;
