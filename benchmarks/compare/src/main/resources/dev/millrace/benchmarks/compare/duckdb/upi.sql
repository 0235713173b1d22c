COPY (
  SELECT * EXCLUDE (filename), filename AS _source_file, ${batch} AS _batch_id, now() AS _ingested_at
  FROM read_parquet('${input}/*.parquet', filename = true))
TO '${lake}/bronze_upi_transactions.${batch}.parquet';

COPY (
  SELECT * EXCLUDE (_change_type, _commit_version, _source_file, _batch_id, _ingested_at)
  FROM '${lake}/bronze_upi_transactions.*.parquet'
  SEMI JOIN (
    SELECT transaction_id, max(_commit_version) AS _commit_version
    FROM '${lake}/bronze_upi_transactions.*.parquet' GROUP BY ALL) USING (transaction_id, _commit_version)
  WHERE _change_type IN ('insert', 'update_postimage') AND transaction_amount > 0
    AND transaction_timestamp IS NOT NULL AND status IS NOT NULL AND merchant_id IS NOT NULL)
TO '${lake}/upi_transactions.all.parquet';

COPY (
  SELECT date_trunc('hour', transaction_timestamp::TIMESTAMP) AS agg_hour, merchant_id,
    arg_max(merchant_name, (transaction_timestamp, transaction_id)) AS merchant_name,
    arg_max(merchant_category, (transaction_timestamp, transaction_id)) AS merchant_category,
    count(*) AS txn_count, sum(transaction_amount) AS txn_amount, count(*) FILTER (success) AS success_count,
    coalesce(sum(transaction_amount) FILTER (success), 0) AS success_amount,
    count(*) FILTER (upper(status) = 'FAILED') AS failed_count,
    count(*) FILTER (upper(status) = 'REFUNDED') AS refunded_count,
    ((20000 * success_count + txn_count) // (2 * txn_count) * 0.01)::DECIMAL(5, 2) AS success_rate,
    count(DISTINCT customer_id) AS unique_customers,
    min(transaction_timestamp) AS first_txn_at, max(transaction_timestamp) AS last_txn_at
  FROM (SELECT *, upper(status) IN ('SUCCESS', 'COMPLETED') AS success FROM '${lake}/upi_transactions.all.parquet')
  GROUP BY 1, 2)
TO '${lake}/merchant_aggregations.all.parquet';
