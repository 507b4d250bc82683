CREATE TABLE upkeep (
  name text PRIMARY KEY,
  due_at timestamptz(3) NOT NULL,
  held_until timestamptz(3)
) WITH (fillfactor = 20);
