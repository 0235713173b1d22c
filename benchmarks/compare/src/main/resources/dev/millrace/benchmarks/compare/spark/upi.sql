CREATE TEMP VIEW stamped AS
SELECT *, input_file_name() AS _source_file, monotonically_increasing_id() AS _source_row,
  ${batch}L AS _batch_id, current_timestamp() AS _ingested_at, CAST(NULL AS STRING) AS _rescued_data
FROM parquet.`${input}`;

-- first
CREATE TABLE delta.`${lake}/bronze_upi_transactions` USING delta AS SELECT * FROM stamped;

CREATE TEMP VIEW events AS SELECT * FROM delta.`${lake}/bronze_upi_transactions`;

-- second
INSERT INTO delta.`${lake}/bronze_upi_transactions` SELECT * FROM stamped;

CACHE TABLE touched AS SELECT DISTINCT transaction_id FROM parquet.`${input}`;

CREATE TEMP VIEW events AS
SELECT /*+ BROADCAST(touched) */ * FROM delta.`${lake}/bronze_upi_transactions` LEFT SEMI JOIN touched USING (transaction_id);

-- both
CREATE TEMP VIEW latest AS
SELECT transaction_id, transaction_timestamp, transaction_amount, status, merchant_id, merchant_name,
  merchant_category, customer_id, customer_mobile, location_city, location_state, payment_instrument,
  acquirer_id, issuer_id, additional_info
FROM (
  SELECT *, row_number() OVER (PARTITION BY transaction_id
    ORDER BY _commit_version DESC, _change_type IN ('delete', 'update_preimage')) AS rank
  FROM events WHERE transaction_id IS NOT NULL)
WHERE rank = 1 AND _change_type IN ('insert', 'update_postimage') AND transaction_amount > 0
  AND transaction_timestamp IS NOT NULL AND status IS NOT NULL AND merchant_id IS NOT NULL;

-- first
CREATE TABLE delta.`${lake}/upi_transactions` USING delta AS SELECT * FROM latest;

CREATE TEMP VIEW counted AS
SELECT *, date_trunc('HOUR', transaction_timestamp) AS agg_hour FROM delta.`${lake}/upi_transactions`;

-- second
CACHE TABLE fresh AS SELECT * FROM latest;

-- Every group that a touched transaction has ever been in.
CACHE TABLE hours AS SELECT DISTINCT date_trunc('HOUR', transaction_timestamp) AS agg_hour, merchant_id FROM events;

MERGE INTO delta.`${lake}/upi_transactions` t
USING (SELECT * FROM touched LEFT JOIN fresh USING (transaction_id)) s
ON t.transaction_id = s.transaction_id
WHEN MATCHED AND s.status IS NULL THEN DELETE
WHEN MATCHED THEN UPDATE SET *
WHEN NOT MATCHED AND s.status IS NOT NULL THEN INSERT *;

CREATE TEMP VIEW counted AS
SELECT /*+ BROADCAST(hours) */ *
FROM (SELECT *, date_trunc('HOUR', transaction_timestamp) AS agg_hour FROM delta.`${lake}/upi_transactions`)
LEFT SEMI JOIN hours USING (agg_hour, merchant_id);

-- both
CREATE TEMP VIEW totals AS
SELECT agg_hour, merchant_id,
  max_by(merchant_name, (transaction_timestamp, transaction_id)) AS merchant_name,
  max_by(merchant_category, (transaction_timestamp, transaction_id)) AS merchant_category,
  count(*) AS txn_count, sum(transaction_amount) AS txn_amount,
  count_if(success) AS success_count, sum(IF(success, transaction_amount, 0)) AS success_amount,
  count_if(upper(status) = 'FAILED') AS failed_count, count_if(upper(status) = 'REFUNDED') AS refunded_count,
  CAST(100.0 * count_if(success) / count(*) AS DECIMAL(5, 2)) AS success_rate,
  CAST(size(collect_set(customer_id)) AS BIGINT) AS unique_customers,
  min(transaction_timestamp) AS first_txn_at, max(transaction_timestamp) AS last_txn_at,
  current_timestamp() AS created_at, current_timestamp() AS updated_at
FROM (SELECT /*+ REPARTITION(agg_hour, merchant_id) */ *, upper(status) IN ('SUCCESS', 'COMPLETED') AS success FROM counted)
GROUP BY agg_hour, merchant_id;

-- first
CREATE TABLE delta.`${lake}/merchant_aggregations` USING delta AS SELECT * FROM totals;

-- second
MERGE INTO delta.`${lake}/merchant_aggregations` t
USING (SELECT * FROM hours LEFT JOIN totals USING (agg_hour, merchant_id)) s
ON t.agg_hour = s.agg_hour AND t.merchant_id = s.merchant_id
WHEN MATCHED AND s.txn_count IS NULL THEN DELETE
WHEN MATCHED THEN UPDATE SET merchant_name = s.merchant_name, merchant_category = s.merchant_category,
  txn_count = s.txn_count, txn_amount = s.txn_amount, success_count = s.success_count,
  success_amount = s.success_amount, failed_count = s.failed_count, refunded_count = s.refunded_count,
  success_rate = s.success_rate, unique_customers = s.unique_customers, first_txn_at = s.first_txn_at,
  last_txn_at = s.last_txn_at, updated_at = s.updated_at
WHEN NOT MATCHED AND s.txn_count IS NOT NULL THEN INSERT *;
