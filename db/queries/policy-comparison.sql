-- the policies from least total load to most, with 95% intervals
--
-- The best is chosen among the policies that do not see the future. Differences from it are paired
-- by seed, since the policies share their requests.
WITH this_run AS (
    SELECT * FROM run_summary WHERE run_id = :run
), best AS (
    SELECT seed, mean_total_load AS best_load FROM this_run
    WHERE policy = (SELECT policy FROM this_run WHERE NOT sees_future
                    GROUP BY policy ORDER BY avg(mean_total_load), policy LIMIT 1)
)
SELECT policy, sees_future,
       avg(mean_server_load) AS mean_server_load, avg(mean_fill_load) AS mean_fill_load,
       avg(mean_total_load) AS mean_total_load, ci95(mean_total_load) AS mean_total_load_ci95,
       avg(mean_total_load - best_load) AS total_above_best,
       ci95(mean_total_load - best_load) AS total_above_best_ci95,
       avg(offload) AS offload
FROM this_run LEFT JOIN best USING (seed)
GROUP BY policy
ORDER BY avg(this_run.mean_total_load), policy;
