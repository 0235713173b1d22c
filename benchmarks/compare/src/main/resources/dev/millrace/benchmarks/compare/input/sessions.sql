-- Events come in bursts of ten, about 40 s apart, and half are user actions. Of the daily batch's
-- bursts, a tenth belong to the five days before.
CREATE MACRO pick(i, salt, n) AS (hash(hash(i) + salt::HUGEINT) % n)::BIGINT;
CREATE MACRO event(i, day) AS struct_pack(
  user_id := 'u' || pick(i // 10, 1, ${keys}),
  event_id := ['a', 'b', 'c', 'x', 'y', 'z'][1 + pick(i, 2, 6)],
  product_code := ['editor', 'mail', 'sheets'][1 + pick(pick(i // 10, 1, ${keys}), 3, 2) + pick(i // 10, 4, 2)],
  "timestamp" := TIMESTAMP '2025-03-01' + to_days(day::INT)
    + to_seconds(pick(i // 10, 5, 86400) + (i % 10) * 40 + pick(i, 6, 40)));

COPY (SELECT unnest(event(i, i // 10 * 300 // ${rows})) FROM range(${rows}) t(i))
TO '${first}/2025-03-30.csv';

COPY (
  SELECT unnest(event(i, CASE WHEN i // 10 % 10 = 0 THEN 25 + pick(i // 10, 7, 5) ELSE 30 END))
  FROM range(${rows}, ${rows} + ${more}) t(i))
TO '${second}/2025-03-31.csv';
