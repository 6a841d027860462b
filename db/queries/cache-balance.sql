-- how evenly each policy spreads the served load over the caches
--
-- Figures are taken within each replication, since the links differ, and then averaged. Jain's
-- fairness is 1 when all caches serve alike, and 1 / caches when one serves everything. Parents
-- are left out.
WITH replications AS (
    SELECT policy, sees_future, count(*) AS caches,
           min(mean_served_load) AS least, avg(mean_served_load) AS mean,
           max(mean_served_load) AS most,
           avg(mean_served_load * mean_served_load) AS mean_square,
           avg(mean_served_gbps) AS mean_gbps, max(mean_served_gbps) AS most_gbps
    FROM cache_summary
    WHERE run_id = :run AND coalesce(tier, 0) = 0
    GROUP BY policy, seed
)
SELECT policy, sees_future, caches,
       avg(least) AS min_served_load, avg(mean) AS mean_served_load, avg(most) AS max_served_load,
       avg(most / mean) AS max_to_mean, avg(mean * mean / mean_square) AS fairness,
       avg(mean_gbps) AS mean_served_gbps, avg(most_gbps) AS max_served_gbps
FROM replications
GROUP BY policy
ORDER BY policy;
