-- each policy's five hours of highest total load
--
-- Hours count from the run's start, and a bucket belongs to the hour in which it starts, so
-- `seconds` says how much time a row covers. Loads are means over replications. Hours rank by
-- Gbit/s, or by streams in a run that is too old to have recorded those.
WITH hours AS (
    SELECT policy, sees_future, CAST(t / 3600 AS INTEGER) AS hour,
           min(t) AS t, min(unix_seconds) AS unix_seconds,
           sum(length_seconds) / count(DISTINCT seed) AS seconds,
           sum(demand * length_seconds) / sum(length_seconds) AS demand,
           sum(server_load * length_seconds) / sum(length_seconds) AS server_load,
           sum(fill_load * length_seconds) / sum(length_seconds) AS fill_load,
           sum(total_load * length_seconds) / sum(length_seconds) AS total_load,
           max(peak_server_load) AS peak_server_load,
           sum(demand_gbps * length_seconds) / sum(length_seconds) AS demand_gbps,
           sum(total_gbps * length_seconds) / sum(length_seconds) AS total_gbps
    FROM load_series
    WHERE run_id = :run AND NOT in_warmup
    GROUP BY policy, hour
), ranked AS (
    SELECT *, row_number() OVER (PARTITION BY policy
                                 ORDER BY coalesce(total_gbps, total_load) DESC, hour) AS rank
    FROM hours
)
SELECT policy, sees_future, rank, t, datetime(unix_seconds, 'unixepoch') AS utc, seconds,
       demand, server_load, fill_load, total_load, peak_server_load, demand_gbps, total_gbps
FROM ranked
WHERE rank <= 5
ORDER BY policy, rank;
