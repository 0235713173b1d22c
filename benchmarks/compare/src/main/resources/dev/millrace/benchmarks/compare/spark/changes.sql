CREATE TEMP VIEW landed (id STRING, seq BIGINT, op STRING, name STRING, email STRING, city STRING)
USING csv OPTIONS (path '${input}', header 'true');

CREATE TEMP VIEW stamped AS
SELECT *, input_file_name() AS _source_file, monotonically_increasing_id() AS _source_row,
  ${batch}L AS _batch_id, current_timestamp() AS _ingested_at, CAST(NULL AS STRING) AS _rescued_data
FROM landed;

-- first
CREATE TABLE delta.`${lake}/bronze_customers` USING delta AS SELECT * FROM stamped;

CREATE TEMP VIEW events AS SELECT * FROM delta.`${lake}/bronze_customers`;

-- second
INSERT INTO delta.`${lake}/bronze_customers` SELECT * FROM stamped;

CACHE TABLE touched AS SELECT DISTINCT id FROM landed;

CREATE TEMP VIEW events AS
SELECT /*+ BROADCAST(touched) */ * FROM delta.`${lake}/bronze_customers` LEFT SEMI JOIN touched USING (id);

-- both
-- The three windows share one shuffle and one sort.
CREATE TEMP VIEW versions AS
WITH ranked AS (
  SELECT id, seq, name, email, city, op <> 'DELETE' AS live,
    lead(seq) OVER (PARTITION BY id ORDER BY seq, op <> 'DELETE', city, email, name) AS next_seq
  FROM events),
compared AS (
  SELECT *, lag(IF(live, struct(name, email, city), NULL)) OVER (PARTITION BY id ORDER BY seq) AS before
  FROM ranked WHERE NOT next_seq <=> seq),
changes AS (
  SELECT *, lead(seq) OVER (PARTITION BY id ORDER BY seq) AS end_at
  FROM compared WHERE NOT before <=> IF(live, struct(name, email, city), NULL))
SELECT id, name, email, city, seq AS __START_AT, end_at AS __END_AT, end_at IS NULL AS __CURRENT
FROM changes WHERE live;

-- first
CREATE TABLE delta.`${lake}/customers_history` USING delta AS SELECT * FROM versions;

CREATE TABLE delta.`${lake}/customers_current` USING delta AS
SELECT id, name, email, city FROM delta.`${lake}/customers_history` WHERE __CURRENT;

-- second
CACHE TABLE fresh AS SELECT * FROM versions;

MERGE INTO delta.`${lake}/customers_history` t
USING (
  SELECT id, __START_AT, n.name, n.email, n.city, n.__END_AT, n.__CURRENT
  FROM fresh n FULL JOIN (
    SELECT /*+ BROADCAST(touched) */ * FROM delta.`${lake}/customers_history` LEFT SEMI JOIN touched USING (id)) o
  USING (id, __START_AT)
  WHERE NOT (n.name, n.email, n.city, n.__END_AT, n.__CURRENT) <=> (o.name, o.email, o.city, o.__END_AT, o.__CURRENT)) s
ON t.id = s.id AND t.__START_AT = s.__START_AT
WHEN MATCHED AND s.__CURRENT IS NULL THEN DELETE
WHEN MATCHED THEN UPDATE SET *
WHEN NOT MATCHED THEN INSERT *;

MERGE INTO delta.`${lake}/customers_current` t
USING (SELECT * FROM touched LEFT JOIN (SELECT * FROM fresh WHERE __CURRENT) USING (id)) s
ON t.id = s.id
WHEN MATCHED AND s.__CURRENT IS NULL THEN DELETE
WHEN MATCHED AND NOT (t.name, t.email, t.city) <=> (s.name, s.email, s.city) THEN UPDATE SET *
WHEN NOT MATCHED AND s.__CURRENT THEN INSERT *;
