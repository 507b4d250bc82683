ALTER TABLE clinics
  ADD refuses_unfit_events boolean NOT NULL DEFAULT false,
  ADD metadata jsonb NOT NULL DEFAULT '{}',
  ADD default_rate_limit integer,
  ADD deleted_at timestamptz(3);

ALTER TABLE subscriptions ADD uid text;
CREATE UNIQUE INDEX subscriptions_uid ON subscriptions (clinic_id, uid) WHERE deleted_at IS NULL;

ALTER TABLE events ADD flag_reason text, ADD raw_type text, ADD content_removed text;

CREATE INDEX attempts_by_subscription ON attempts (subscription_id, created_at, id);

CREATE TABLE event_types (
  id uuid PRIMARY KEY,
  clinic_id uuid REFERENCES clinics,
  name text NOT NULL,
  description text NOT NULL,
  group_name text,
  -- As text, because jsonb would reorder the fields.
  schemas text NOT NULL,
  example text,
  subject_path text,
  feature_flags text[] NOT NULL DEFAULT '{}',
  archived boolean NOT NULL DEFAULT false,
  deprecated boolean NOT NULL DEFAULT false,
  created_at timestamptz(3) NOT NULL DEFAULT now(),
  updated_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE UNIQUE INDEX event_types_name ON event_types (clinic_id, lower(name)) NULLS NOT DISTINCT;

CREATE FUNCTION announce_event_type_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  UPDATE clinics SET routing_version = routing_version + 1 WHERE id = NEW.clinic_id OR NEW.clinic_id IS NULL;
  RETURN NULL;
END $$;

CREATE TRIGGER changed AFTER INSERT OR UPDATE ON event_types
  FOR EACH ROW EXECUTE FUNCTION announce_event_type_change();

CREATE TABLE idempotency_keys (
  hash text COLLATE "C" PRIMARY KEY,
  result_id text,
  status integer,
  created_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX idempotency_keys_by_age ON idempotency_keys (created_at);
