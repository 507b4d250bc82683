ALTER TABLE subscriptions
  ADD kind text NOT NULL DEFAULT 'webhook',
  ADD destination jsonb,
  ADD source_id uuid,
  ADD batch jsonb;
CREATE INDEX subscriptions_by_source ON subscriptions (source_id) WHERE source_id IS NOT NULL;

ALTER TABLE subscription_health
  ADD circuit_opened_at timestamptz(3),
  ADD next_probe_at timestamptz(3);

ALTER TABLE events ADD source_id uuid;

ALTER TABLE deliveries
  ADD intent_key text COLLATE "C",
  ADD skipped_as text,
  ADD probe_count integer NOT NULL DEFAULT 0;
CREATE INDEX deliveries_by_target ON deliveries (subscription_id, order_key, created_at, event_id)
  WHERE intent_key IS NOT NULL;
