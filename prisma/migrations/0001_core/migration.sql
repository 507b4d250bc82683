CREATE TABLE installation (
  id uuid PRIMARY KEY,
  sealed_root_key bytea NOT NULL,
  created_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE UNIQUE INDEX installation_single_row ON installation ((true));

CREATE TABLE clinics (
  id uuid PRIMARY KEY,
  uid text NOT NULL,
  name text NOT NULL,
  default_profile text NOT NULL DEFAULT 'standard',
  routing_version integer NOT NULL DEFAULT 0,
  created_at timestamptz(3) NOT NULL DEFAULT now(),
  updated_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE UNIQUE INDEX clinics_uid ON clinics (lower(uid));

CREATE TABLE users (
  id uuid PRIMARY KEY,
  email text NOT NULL UNIQUE,
  password_hash text,
  link_hash text UNIQUE,
  link_expires_at timestamptz(3),
  is_active boolean NOT NULL DEFAULT true,
  is_superadmin boolean NOT NULL DEFAULT false,
  last_sign_in_at timestamptz(3),
  created_at timestamptz(3) NOT NULL DEFAULT now()
);

CREATE TABLE memberships (
  user_id uuid NOT NULL REFERENCES users,
  clinic_id uuid NOT NULL REFERENCES clinics,
  role text NOT NULL,
  is_active boolean NOT NULL DEFAULT true,
  PRIMARY KEY (user_id, clinic_id)
);

CREATE TABLE sign_ins (
  id uuid PRIMARY KEY,
  user_id uuid NOT NULL REFERENCES users,
  active_at timestamptz(3) NOT NULL DEFAULT now(),
  created_at timestamptz(3) NOT NULL DEFAULT now()
);

CREATE TABLE sign_in_tries (
  key text PRIMARY KEY,
  count integer NOT NULL,
  started_at timestamptz(3) NOT NULL DEFAULT now()
);

CREATE TABLE setup_links (
  hash text PRIMARY KEY,
  expires_at timestamptz(3) NOT NULL
);

CREATE TABLE api_keys (
  id uuid PRIMARY KEY,
  clinic_id uuid REFERENCES clinics,
  name text NOT NULL,
  role text NOT NULL,
  phi boolean NOT NULL DEFAULT false,
  hash text NOT NULL UNIQUE,
  hint text NOT NULL,
  last_used_at timestamptz(3),
  revoked_at timestamptz(3),
  created_at timestamptz(3) NOT NULL DEFAULT now(),
  CHECK ((role = 'superadmin') = (clinic_id IS NULL))
);

CREATE TABLE alerts (
  id uuid PRIMARY KEY,
  clinic_id uuid REFERENCES clinics,
  kind text NOT NULL,
  incident text NOT NULL,
  title text NOT NULL,
  detail text NOT NULL,
  reasons text[] NOT NULL DEFAULT '{}',
  subscription_id uuid,
  resolved_at timestamptz(3),
  resolution text,
  created_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE UNIQUE INDEX alerts_open_incident ON alerts (incident) WHERE resolved_at IS NULL;
CREATE INDEX alerts_by_clinic ON alerts (clinic_id, created_at, id);

CREATE TABLE alert_reads (
  reader_id uuid NOT NULL,
  clinic_id uuid NOT NULL REFERENCES clinics,
  read_at timestamptz(3) NOT NULL,
  PRIMARY KEY (reader_id, clinic_id)
);

CREATE TABLE tasks (
  id uuid PRIMARY KEY,
  clinic_id uuid NOT NULL REFERENCES clinics,
  kind text NOT NULL,
  params jsonb NOT NULL,
  cursor text,
  status text NOT NULL DEFAULT 'running',
  total integer NOT NULL,
  done integer NOT NULL DEFAULT 0,
  skipped integer NOT NULL DEFAULT 0,
  error text,
  created_at timestamptz(3) NOT NULL DEFAULT now(),
  updated_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX tasks_by_clinic ON tasks (clinic_id, created_at, id);

CREATE TABLE audit_entries (
  id uuid PRIMARY KEY,
  clinic_id uuid,
  actor_type text NOT NULL,
  actor_id uuid,
  actor_label text NOT NULL,
  action text NOT NULL,
  target_type text NOT NULL,
  target_id text,
  reason text,
  details jsonb NOT NULL DEFAULT '{}',
  ip text,
  created_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX audit_entries_by_clinic ON audit_entries (clinic_id, created_at, id);

CREATE TABLE subscriptions (
  id uuid PRIMARY KEY,
  clinic_id uuid NOT NULL REFERENCES clinics,
  name text NOT NULL,
  description text,
  metadata jsonb NOT NULL DEFAULT '{}',
  endpoint_url text NOT NULL,
  url_set_at timestamptz(3) NOT NULL DEFAULT now(),
  profile text NOT NULL,
  status text NOT NULL DEFAULT 'active',
  status_reason text,
  event_types text[] NOT NULL,
  channels text[] NOT NULL DEFAULT '{}',
  tags text[] NOT NULL DEFAULT '{}',
  filter_rules jsonb,
  retry_schedule jsonb,
  timeout_seconds integer,
  max_in_flight integer NOT NULL DEFAULT 16,
  rate_limit integer,
  ordered boolean NOT NULL DEFAULT false,
  sealed_secrets bytea NOT NULL,
  sealed_credentials bytea NOT NULL,
  secret_created_at timestamptz(3) NOT NULL DEFAULT now(),
  previous_secret_expires_at timestamptz(3),
  created_at timestamptz(3) NOT NULL DEFAULT now(),
  updated_at timestamptz(3) NOT NULL DEFAULT now(),
  deleted_at timestamptz(3)
);
CREATE INDEX subscriptions_by_clinic ON subscriptions (clinic_id, created_at, id) WHERE deleted_at IS NULL;

CREATE TABLE subscription_health (
  id uuid PRIMARY KEY REFERENCES subscriptions,
  consecutive_failures integer NOT NULL DEFAULT 0,
  total_deliveries bigint NOT NULL DEFAULT 0,
  failed_deliveries bigint NOT NULL DEFAULT 0,
  last_delivery_at timestamptz(3),
  last_success_at timestamptz(3),
  last_error text
) WITH (fillfactor = 50);

-- The tables below take thousands of rows a second, so they carry no foreign keys: each set of related rows is
-- written by one statement.

CREATE TABLE events (
  id uuid PRIMARY KEY,
  clinic_id uuid NOT NULL,
  event_type text COLLATE "C" NOT NULL,
  external_id text COLLATE "C",
  content_hash text,
  subject_hash text COLLATE "C",
  tag_hashes text[] NOT NULL DEFAULT '{}',
  channels text[] NOT NULL DEFAULT '{}',
  size integer NOT NULL,
  flag text,
  is_test boolean NOT NULL DEFAULT false,
  created_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX events_by_clinic ON events (clinic_id, created_at, id);
CREATE INDEX events_by_type ON events (clinic_id, event_type, created_at, id);
CREATE INDEX events_flagged ON events (clinic_id, created_at, id) WHERE flag IS NOT NULL;
CREATE INDEX events_by_subject ON events (subject_hash) WHERE subject_hash IS NOT NULL;
CREATE INDEX events_by_tag ON events USING gin (tag_hashes) WHERE tag_hashes <> '{}';
CREATE UNIQUE INDEX events_dedupe ON events (clinic_id, external_id) WHERE external_id IS NOT NULL;

CREATE TABLE event_contents (
  id uuid PRIMARY KEY,
  sealed_data bytea NOT NULL,
  sealed_labels bytea
);
-- Ciphertext does not compress.
ALTER TABLE event_contents ALTER sealed_data SET STORAGE EXTERNAL;

CREATE TABLE deliveries (
  id uuid PRIMARY KEY,
  seq bigint GENERATED BY DEFAULT AS IDENTITY,
  clinic_id uuid NOT NULL,
  subscription_id uuid NOT NULL,
  event_id uuid NOT NULL,
  event_type text COLLATE "C" NOT NULL,
  status text COLLATE "C" NOT NULL DEFAULT 'pending',
  due_at timestamptz(3),
  attempt_count integer NOT NULL DEFAULT 0,
  max_attempts integer NOT NULL,
  retried_at_count integer,
  order_key text COLLATE "C",
  last_response_code integer,
  last_error text,
  last_cause text,
  is_test boolean NOT NULL DEFAULT false,
  note text,
  dismissed_at timestamptz(3),
  delivered_at timestamptz(3),
  created_at timestamptz(3) NOT NULL DEFAULT now(),
  updated_at timestamptz(3) NOT NULL DEFAULT now(),
  UNIQUE (event_id, subscription_id),
  CONSTRAINT deliveries_due_while_waiting CHECK ((status IN ('pending', 'failed')) = (due_at IS NOT NULL))
) WITH (autovacuum_vacuum_scale_factor = 0.02, autovacuum_vacuum_threshold = 20000);
CREATE INDEX deliveries_due ON deliveries (subscription_id, due_at, seq) WHERE due_at IS NOT NULL;
CREATE INDEX deliveries_in_line ON deliveries (subscription_id, order_key, seq)
  WHERE order_key IS NOT NULL AND due_at IS NOT NULL;
CREATE INDEX deliveries_by_clinic ON deliveries (clinic_id, created_at, id);
CREATE INDEX deliveries_by_subscription ON deliveries (subscription_id, created_at, id);
CREATE INDEX deliveries_by_type ON deliveries (clinic_id, event_type, created_at, id);
CREATE INDEX deliveries_by_status ON deliveries (clinic_id, status, created_at, id) WHERE status <> 'success';

CREATE TABLE attempts (
  id uuid PRIMARY KEY,
  delivery_id uuid NOT NULL,
  subscription_id uuid NOT NULL,
  url text NOT NULL,
  trigger text NOT NULL,
  success boolean NOT NULL,
  response_code integer,
  duration_ms integer NOT NULL,
  error text,
  cause text,
  response_size integer NOT NULL DEFAULT 0,
  response_truncated boolean NOT NULL DEFAULT false,
  created_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX attempts_by_delivery ON attempts (delivery_id);
CREATE INDEX attempts_failed ON attempts (subscription_id, created_at) WHERE NOT success;

CREATE TABLE attempt_replies (
  id uuid PRIMARY KEY,
  sealed_body bytea NOT NULL
);
ALTER TABLE attempt_replies ALTER sealed_body SET STORAGE EXTERNAL;

CREATE TABLE attempt_stats (
  clinic_id uuid NOT NULL,
  minute timestamptz(3) NOT NULL,
  delivered integer NOT NULL,
  failed integer NOT NULL,
  total_ms bigint NOT NULL,
  slowest_ms integer NOT NULL,
  PRIMARY KEY (clinic_id, minute)
) WITH (fillfactor = 70);

CREATE TABLE workers (
  id uuid PRIMARY KEY,
  pool_id text,
  stopping boolean NOT NULL DEFAULT false,
  seen_at timestamptz(3) NOT NULL DEFAULT now()
);

CREATE TABLE leases (
  subscription_id uuid PRIMARY KEY,
  worker_id uuid NOT NULL REFERENCES workers ON DELETE CASCADE
);

CREATE FUNCTION announce_subscription_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  UPDATE clinics SET routing_version = routing_version + 1 WHERE id = NEW.clinic_id;
  PERFORM pg_notify('carehook_changed', NEW.id::text);
  RETURN NULL;
END $$;

CREATE TRIGGER changed AFTER INSERT OR UPDATE ON subscriptions
  FOR EACH ROW EXECUTE FUNCTION announce_subscription_change();
