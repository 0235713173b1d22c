COPY (
  SELECT * EXCLUDE (filename), filename AS _source_file, ${batch} AS _batch_id, now() AS _ingested_at
  FROM read_csv('${input}/*.csv', filename = true, types = {'id': 'VARCHAR'}))
TO '${lake}/bronze_customers.${batch}.parquet';

COPY (
  WITH winners AS (
    SELECT id, seq, name, email, city, CASE WHEN op <> 'DELETE' THEN (name, email, city) END AS state
    FROM '${lake}/bronze_customers.*.parquet'
    QUALIFY lead(seq) OVER (PARTITION BY id ORDER BY seq, op <> 'DELETE', city, email, name) IS DISTINCT FROM seq),
  changes AS (SELECT * FROM winners QUALIFY lag(state) OVER (PARTITION BY id ORDER BY seq) IS DISTINCT FROM state)
  SELECT id, name, email, city, seq AS __START_AT, lead(seq) OVER (PARTITION BY id ORDER BY seq) AS __END_AT,
    __END_AT IS NULL AS __CURRENT
  FROM changes QUALIFY state IS NOT NULL)
TO '${lake}/customers_history.all.parquet';

COPY (SELECT id, name, email, city FROM '${lake}/customers_history.all.parquet' WHERE __CURRENT)
TO '${lake}/customers_current.all.parquet';
