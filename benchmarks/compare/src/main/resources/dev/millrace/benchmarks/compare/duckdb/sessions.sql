COPY (
  SELECT * EXCLUDE (filename), filename AS _source_file, ${batch} AS _batch_id, now() AS _ingested_at
  FROM read_csv('${input}/*.csv', filename = true))
TO '${lake}/raw_events.${batch}.parquet';

COPY (
  WITH events AS (
    SELECT DISTINCT user_id, event_id, product_code, "timestamp" AS ts, event_id IN ('a', 'b', 'c') AS acts
    FROM '${lake}/raw_events.*.parquet'),
  opened AS (
    SELECT *, date_diff('second', lag(ts) OVER w, ts) AS time_diff,
      coalesce(ts <= max(ts) FILTER (acts) OVER w + INTERVAL 5 MINUTES, false) AS is_open
    FROM events
    WINDOW w AS (PARTITION BY user_id, product_code ORDER BY ts, NOT acts, event_id
      ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING))
  SELECT user_id, event_id, product_code, ts AS "timestamp", acts AS is_user_action, time_diff,
    acts AND NOT is_open AS is_new_session,
    CASE WHEN acts OR is_open THEN max(ts) FILTER (acts AND NOT is_open) OVER (
      PARTITION BY user_id, product_code ORDER BY ts, NOT acts, event_id ROWS UNBOUNDED PRECEDING) END AS session_start_time,
    user_id || '#' || product_code || '#' || strftime(session_start_time, '%Y-%m-%dT%H:%M:%SZ') AS session_id,
    ts::DATE AS pdate
  FROM opened)
TO '${lake}/ods_events.all.parquet';

COPY (
  SELECT session_id, user_id, product_code, session_start_time, max("timestamp") AS session_end_time,
    count(*) AS event_count, count(*) FILTER (is_user_action) AS action_count
  FROM '${lake}/ods_events.all.parquet' WHERE session_id IS NOT NULL GROUP BY ALL)
TO '${lake}/ods_sessions.all.parquet';
