-- A week of payments to 2,000 merchants, a few of them busy. Of the later changes, a fifth are
-- deletes, and the updates change the amount and the status.
CREATE MACRO pick(i, salt, n) AS (hash(hash(i) + salt::HUGEINT) % n)::BIGINT;
CREATE MACRO merchant(i) AS pick(i, 1, 1 + pick(i, 2, 2000));
CREATE MACRO payment(i, version, change) AS struct_pack(
  transaction_id := 'T' || lpad(i::VARCHAR, 11, '0'),
  transaction_timestamp := TIMESTAMPTZ '2025-03-01 00:00:00+00' + to_milliseconds(i * 604800000 // ${rows}),
  transaction_amount := ((100 + pick(i, 10 + version, 500000)) * 0.01)::DECIMAL(18, 2),
  status := CASE pick(i, 20 + version, 25) WHEN 0 THEN 'FAILED' WHEN 1 THEN 'REFUNDED' ELSE 'SUCCESS' END,
  merchant_id := 'M' || merchant(i),
  merchant_name := 'Merchant ' || merchant(i),
  merchant_category := 'Category ' || merchant(i) % 20,
  customer_id := 'C' || pick(i, 3, ${keys}),
  customer_mobile := (9000000000 + pick(i, 3, ${keys}))::VARCHAR,
  location_city := 'City ' || merchant(i) % 200,
  location_state := 'State ' || merchant(i) % 25,
  payment_instrument := ['ACCOUNT', 'WALLET', 'CARD'][1 + pick(i, 4, 3)],
  acquirer_id := 'A' || merchant(i) % 12,
  issuer_id := 'I' || pick(i, 5, 40),
  additional_info := MAP {'channel': ['qr', 'intent', 'collect'][1 + pick(i, 6, 3)]},
  _change_type := change,
  _commit_version := version::BIGINT);

COPY (SELECT unnest(payment(i, 1, 'insert')) FROM range(${rows}) t(i))
TO '${first}/payments.parquet';

COPY (
  SELECT unnest(payment(i, 2, CASE WHEN pick(i, 7, 5) = 0 THEN 'delete' ELSE 'update_postimage' END))
  FROM (SELECT DISTINCT pick(n, 8, ${rows}) AS i FROM range(${more}) t(n) ORDER BY i))
TO '${second}/payments.parquet';
