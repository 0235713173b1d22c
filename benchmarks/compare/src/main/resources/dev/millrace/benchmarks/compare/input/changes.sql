-- Each key has five changes on average; 3% are deletes, and a tenth of the rest repeat the values
-- before them. Sequences are even, so that a late change can fall between two.
CREATE MACRO pick(i, salt, n) AS (hash(hash(i) + salt::HUGEINT) % n)::BIGINT;
CREATE MACRO change(i, id, seq) AS struct_pack(
  id := id,
  seq := seq,
  op := CASE WHEN pick(i, 2, 100) < 3 THEN 'DELETE' ELSE 'UPDATE' END,
  name := 'Customer ' || id,
  email := 'c' || id || '.' || pick(i, 3, 2) || '@example.com',
  city := 'City ' || ((id + pick(i, 4, 5)) % 1000));

COPY (SELECT unnest(change(i, pick(i, 1, ${keys}), 2 * i)) FROM range(${rows}) t(i))
TO '${first}/changes.csv';

COPY (
  SELECT unnest(change(i, pick(i, 1, ${keys}),
    CASE WHEN i % 10 = 0 THEN 2 * pick(i, 5, ${rows}) + 1 ELSE 2 * i END))
  FROM range(${rows}, ${rows} + ${more}) t(i))
TO '${second}/changes.csv';
