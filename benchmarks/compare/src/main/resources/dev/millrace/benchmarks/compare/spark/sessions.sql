CREATE TEMP VIEW landed (user_id STRING, event_id STRING, product_code STRING, timestamp TIMESTAMP)
USING csv OPTIONS (path '${input}', header 'true', timestampFormat 'yyyy-MM-dd HH:mm:ss');

CREATE TEMP VIEW stamped AS
SELECT *, input_file_name() AS _source_file, monotonically_increasing_id() AS _source_row,
  ${batch}L AS _batch_id, current_timestamp() AS _ingested_at, CAST(NULL AS STRING) AS _rescued_data,
  date_add(DATE '2025-03-29', ${batch}) AS _updated_at
FROM landed;

-- first
CREATE TABLE delta.`${lake}/raw_events` USING delta PARTITIONED BY (_updated_at) AS SELECT * FROM stamped;

CREATE TEMP VIEW events AS SELECT user_id, event_id, product_code, timestamp FROM delta.`${lake}/raw_events`;

-- second
INSERT INTO delta.`${lake}/raw_events` SELECT * FROM stamped;

CACHE TABLE arrived AS SELECT * FROM landed;

-- A key is recomputed from the start of the session that its first new event could join.
CACHE TABLE cutoffs AS
SELECT /*+ BROADCAST(k) */ k.user_id, k.product_code, k.first_new,
  coalesce(max(coalesce(e.session_start_time, e.timestamp)), k.first_new) AS cutoff
FROM (SELECT user_id, product_code, min(timestamp) AS first_new FROM arrived GROUP BY ALL) k
JOIN (
  SELECT user_id, product_code, session_start_time, timestamp FROM delta.`${lake}/ods_events`
  UNION ALL SELECT DISTINCT user_id, product_code, NULL, NULL FROM arrived) e
ON e.user_id = k.user_id AND e.product_code = k.product_code AND (e.timestamp < k.first_new OR e.timestamp IS NULL)
GROUP BY k.user_id, k.product_code, k.first_new;

CREATE TEMP VIEW events AS
SELECT /*+ BROADCAST(cutoffs) */ user_id, event_id, product_code, timestamp
FROM delta.`${lake}/ods_events` JOIN cutoffs USING (user_id, product_code) WHERE timestamp >= cutoff
UNION ALL SELECT * FROM arrived;

-- both
-- The windows share one shuffle and one sort.
CREATE TEMP VIEW placed AS
WITH marked AS (SELECT *, event_id NOT IN ('a', 'b', 'c') AS passive FROM events),
lagged AS (
  SELECT *, lag(timestamp) OVER w AS previous, lag(event_id) OVER w AS previous_id,
    max(IF(passive, NULL, timestamp)) OVER (PARTITION BY user_id, product_code ORDER BY timestamp, passive, event_id
      ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS last_action
  FROM marked WINDOW w AS (PARTITION BY user_id, product_code ORDER BY timestamp, passive, event_id)),
opened AS (
  SELECT *, coalesce(timestamp <= last_action + INTERVAL 5 MINUTES, false) AS is_open
  FROM lagged WHERE NOT (previous <=> timestamp AND previous_id <=> event_id)),
started AS (
  SELECT *, max(IF(passive OR is_open, NULL, timestamp)) OVER (PARTITION BY user_id, product_code
    ORDER BY timestamp, passive, event_id ROWS UNBOUNDED PRECEDING) AS latest_start
  FROM opened)
SELECT user_id, event_id, product_code, timestamp, NOT passive AS is_user_action,
  unix_seconds(timestamp) - unix_seconds(previous) AS time_diff, NOT (passive OR is_open) AS is_new_session,
  IF(is_open OR NOT passive, latest_start, NULL) AS session_start_time,
  IF(is_open OR NOT passive,
    user_id || '#' || product_code || '#' || date_format(latest_start, "yyyy-MM-dd'T'HH:mm:ss'Z'"), NULL) AS session_id,
  to_date(timestamp) AS pdate
FROM started;

-- first
CREATE TABLE delta.`${lake}/ods_events` USING delta PARTITIONED BY (pdate) AS SELECT * FROM placed;

CREATE TEMP VIEW fresh AS SELECT * FROM delta.`${lake}/ods_events`;

-- second
CACHE TABLE fresh AS SELECT * FROM placed;

-- both
CREATE TEMP VIEW sessions AS
SELECT session_id, user_id, product_code, session_start_time, max(timestamp) AS session_end_time,
  count(*) AS event_count, count_if(is_user_action) AS action_count
FROM fresh WHERE session_id IS NOT NULL GROUP BY ALL;

-- first
CREATE TABLE delta.`${lake}/ods_sessions` USING delta AS SELECT * FROM sessions;

-- second
MERGE INTO delta.`${lake}/ods_sessions` t
USING (
  SELECT * FROM sessions FULL JOIN (
    SELECT /*+ BROADCAST(cutoffs) */ session_id FROM delta.`${lake}/ods_sessions` JOIN cutoffs USING (user_id, product_code)
    WHERE session_start_time >= cutoff)
  USING (session_id)) s
ON t.session_id = s.session_id
WHEN MATCHED AND s.event_count IS NULL THEN DELETE
WHEN MATCHED AND t.event_count <> s.event_count THEN UPDATE SET *
WHEN NOT MATCHED THEN INSERT *;

-- The constant date lets Delta skip the partitions that the batch cannot reach.
MERGE INTO delta.`${lake}/ods_events` t
USING (SELECT /*+ BROADCAST(cutoffs) */ fresh.* FROM fresh JOIN cutoffs USING (user_id, product_code) WHERE timestamp >= first_new) s
ON t.pdate >= DATE '2025-03-26' AND t.pdate = s.pdate AND t.user_id = s.user_id AND t.product_code = s.product_code
  AND t.timestamp = s.timestamp AND t.event_id = s.event_id
WHEN MATCHED AND NOT (t.time_diff, t.is_new_session, t.session_id) <=> (s.time_diff, s.is_new_session, s.session_id) THEN UPDATE SET *
WHEN NOT MATCHED THEN INSERT *;
