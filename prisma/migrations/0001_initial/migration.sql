-- Events, deliveries, attempts, receipts and their contents take thousands of rows a second, so they carry no foreign
-- keys: each set of related rows is written by one statement.

-- Installation

CREATE TABLE installation (
  id uuid PRIMARY KEY,
  sealed_root_key bytea NOT NULL,
  second_factor text NOT NULL DEFAULT 'optional',
  created_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE UNIQUE INDEX installation_single_row ON installation ((true));

CREATE TABLE clinics (
  id uuid PRIMARY KEY,
  uid text NOT NULL,
  name text NOT NULL,
  default_profile text NOT NULL DEFAULT 'standard',
  routing_version integer NOT NULL DEFAULT 0,
  refuses_unfit_events boolean NOT NULL DEFAULT false,
  metadata jsonb NOT NULL DEFAULT '{}',
  default_rate_limit integer,
  deleted_at timestamptz(3),
  requires_approval boolean NOT NULL DEFAULT false,
  legal_hold boolean NOT NULL DEFAULT false,
  content_days integer NOT NULL DEFAULT 90,
  log_days integer NOT NULL DEFAULT 90,
  refused_receipt_days integer NOT NULL DEFAULT 30,
  audit_days integer NOT NULL DEFAULT 2192,
  created_at timestamptz(3) NOT NULL DEFAULT now(),
  updated_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE UNIQUE INDEX clinics_uid ON clinics (lower(uid));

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
  note text,
  created_at timestamptz(3) NOT NULL DEFAULT now(),
  updated_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX tasks_by_clinic ON tasks (clinic_id, created_at, id);

CREATE TABLE upkeep (
  name text PRIMARY KEY,
  due_at timestamptz(3) NOT NULL,
  held_until timestamptz(3)
) WITH (fillfactor = 20);

CREATE TABLE workers (
  id uuid PRIMARY KEY,
  pool_id text,
  stopping boolean NOT NULL DEFAULT false,
  seen_at timestamptz(3) NOT NULL DEFAULT now()
);

CREATE TABLE key_rotations (
  id uuid PRIMARY KEY,
  old_key_id text NOT NULL,
  key_id text NOT NULL,
  phase text NOT NULL DEFAULT 'switching',
  total bigint NOT NULL,
  scanned bigint NOT NULL DEFAULT 0,
  resealed bigint NOT NULL DEFAULT 0,
  unreadable integer NOT NULL DEFAULT 0,
  found_any boolean NOT NULL DEFAULT false,
  at_column text NOT NULL DEFAULT '',
  after_id text,
  created_at timestamptz(3) NOT NULL DEFAULT now(),
  finished_at timestamptz(3)
);

CREATE TABLE key_holders (
  id uuid PRIMARY KEY,
  name text NOT NULL,
  key_ids text[] NOT NULL,
  sealing_key_id text NOT NULL,
  seen_at timestamptz(3) NOT NULL DEFAULT now()
);

-- Accounts

CREATE TABLE users (
  id uuid PRIMARY KEY,
  email text NOT NULL UNIQUE,
  password_hash text,
  link_hash text UNIQUE,
  link_expires_at timestamptz(3),
  is_active boolean NOT NULL DEFAULT true,
  is_superadmin boolean NOT NULL DEFAULT false,
  last_sign_in_at timestamptz(3),
  oidc_subject text,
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
  has_second_factor boolean NOT NULL DEFAULT false,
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

CREATE TABLE second_factors (
  id uuid PRIMARY KEY REFERENCES users,
  sealed_secret bytea NOT NULL,
  last_step integer NOT NULL DEFAULT 0,
  recovery_hashes text[] NOT NULL DEFAULT '{}',
  confirmed_at timestamptz(3)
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

-- Audit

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
  seq integer NOT NULL,
  hash text NOT NULL,
  created_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX audit_entries_by_clinic ON audit_entries (clinic_id, created_at, id);
-- Not unique: a planted row should fail verification, not block every later change.
CREATE INDEX audit_entries_in_chain ON audit_entries (clinic_id, seq, id);

CREATE TABLE audit_chains (
  id uuid PRIMARY KEY,
  seq integer NOT NULL DEFAULT 0,
  link text NOT NULL,
  purged_seq integer NOT NULL DEFAULT 0,
  purged_hash text NOT NULL DEFAULT '',
  purge_proof text NOT NULL DEFAULT ''
) WITH (fillfactor = 50);

CREATE TABLE disclosures (
  id uuid PRIMARY KEY,
  clinic_id uuid NOT NULL,
  subject_hash text COLLATE "C" NOT NULL,
  event_id uuid NOT NULL,
  event_type text NOT NULL,
  kind text NOT NULL,
  recipient text NOT NULL,
  address text,
  phi text NOT NULL,
  phi_fields text[] NOT NULL DEFAULT '{}',
  purpose text,
  created_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX disclosures_by_subject ON disclosures (subject_hash, created_at, id);

-- Events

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
  flag_reason text,
  raw_type text,
  content_removed text,
  source_id uuid,
  created_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX events_by_clinic ON events (clinic_id, created_at, id);
CREATE INDEX events_by_type ON events (clinic_id, event_type, created_at, id);
CREATE INDEX events_flagged ON events (clinic_id, created_at, id) WHERE flag IS NOT NULL;
CREATE INDEX events_by_subject ON events (subject_hash) WHERE subject_hash IS NOT NULL;
CREATE INDEX events_by_channel ON events USING gin (channels) WHERE channels <> '{}';
CREATE INDEX events_by_tag ON events USING gin (tag_hashes) WHERE tag_hashes <> '{}';
CREATE UNIQUE INDEX events_dedupe ON events (clinic_id, external_id) WHERE external_id IS NOT NULL;

CREATE TABLE event_contents (
  id uuid PRIMARY KEY,
  sealed_data bytea NOT NULL,
  sealed_labels bytea
);
-- Ciphertext does not compress.
ALTER TABLE event_contents ALTER sealed_data SET STORAGE EXTERNAL;

CREATE TABLE idempotency_keys (
  hash text COLLATE "C" PRIMARY KEY,
  result_id text,
  status integer,
  created_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX idempotency_keys_by_age ON idempotency_keys (created_at);

-- Deliveries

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
  uid text,
  kind text NOT NULL DEFAULT 'webhook',
  destination jsonb,
  source_id uuid,
  batch jsonb,
  phi text NOT NULL DEFAULT 'full',
  phi_fields text[] NOT NULL DEFAULT '{}',
  purpose text,
  awaiting_approval boolean NOT NULL DEFAULT false,
  widened_at timestamptz(3),
  created_at timestamptz(3) NOT NULL DEFAULT now(),
  updated_at timestamptz(3) NOT NULL DEFAULT now(),
  deleted_at timestamptz(3)
);
CREATE INDEX subscriptions_by_clinic ON subscriptions (clinic_id, created_at, id) WHERE deleted_at IS NULL;
CREATE UNIQUE INDEX subscriptions_uid ON subscriptions (clinic_id, uid) WHERE deleted_at IS NULL;
CREATE INDEX subscriptions_by_source ON subscriptions (source_id) WHERE source_id IS NOT NULL;

CREATE TABLE subscription_health (
  id uuid PRIMARY KEY REFERENCES subscriptions,
  consecutive_failures integer NOT NULL DEFAULT 0,
  total_deliveries bigint NOT NULL DEFAULT 0,
  failed_deliveries bigint NOT NULL DEFAULT 0,
  last_delivery_at timestamptz(3),
  last_success_at timestamptz(3),
  last_error text,
  circuit_opened_at timestamptz(3),
  next_probe_at timestamptz(3)
) WITH (fillfactor = 50);

CREATE TABLE leases (
  subscription_id uuid PRIMARY KEY,
  worker_id uuid NOT NULL REFERENCES workers ON DELETE CASCADE
);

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
  intent_key text COLLATE "C",
  skipped_as text,
  probe_count integer NOT NULL DEFAULT 0,
  made_by_replay boolean NOT NULL DEFAULT false,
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
CREATE INDEX deliveries_given_up ON deliveries (subscription_id, status, created_at, id)
  WHERE status IN ('dead_letter', 'cancelled');
CREATE INDEX deliveries_by_target ON deliveries (subscription_id, order_key, created_at, event_id)
  WHERE intent_key IS NOT NULL;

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
CREATE INDEX attempts_by_subscription ON attempts (subscription_id, created_at, id);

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

-- Inbound

CREATE TABLE sources (
  id uuid PRIMARY KEY,
  clinic_id uuid NOT NULL REFERENCES clinics,
  name text NOT NULL,
  scheme text NOT NULL,
  allowed_event_types text[] NOT NULL,
  default_event_type text,
  verifier jsonb,
  is_active boolean NOT NULL DEFAULT true,
  sealed_secrets bytea NOT NULL,
  sealed_connection bytea,
  secret_created_at timestamptz(3) NOT NULL DEFAULT now(),
  previous_secret_expires_at timestamptz(3),
  created_at timestamptz(3) NOT NULL DEFAULT now(),
  updated_at timestamptz(3) NOT NULL DEFAULT now(),
  deleted_at timestamptz(3)
);
CREATE INDEX sources_by_clinic ON sources (clinic_id, created_at, id) WHERE deleted_at IS NULL;

CREATE TABLE source_states (
  id uuid PRIMARY KEY REFERENCES sources,
  minute_started_at timestamptz(3) NOT NULL DEFAULT now(),
  minute_count integer NOT NULL DEFAULT 0,
  minute_failures integer NOT NULL DEFAULT 0,
  day_started_at timestamptz(3) NOT NULL DEFAULT now(),
  day_bytes integer NOT NULL DEFAULT 0,
  unrecorded bigint NOT NULL DEFAULT 0,
  last_failure_at timestamptz(3),
  worker_id uuid REFERENCES workers ON DELETE SET NULL,
  polled_at timestamptz(3),
  poll_error text,
  relayed_at timestamptz(3),
  backlog jsonb
) WITH (fillfactor = 50);

CREATE TABLE receipts (
  id uuid PRIMARY KEY,
  clinic_id uuid NOT NULL,
  source_id uuid NOT NULL,
  verified boolean NOT NULL,
  status_code integer NOT NULL,
  refusal text,
  reason text,
  duplicate boolean NOT NULL DEFAULT false,
  event_ids uuid[] NOT NULL DEFAULT '{}',
  event_type text,
  sender_event_id text COLLATE "C",
  sender_event_name text,
  sender_time timestamptz(3),
  resource_type text,
  size integer NOT NULL,
  ip text,
  reprocessed_from uuid,
  created_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX receipts_by_clinic ON receipts (clinic_id, created_at, id);
CREATE INDEX receipts_by_source ON receipts (source_id, created_at, id);
CREATE INDEX receipts_refused ON receipts (clinic_id, created_at, id) WHERE refusal IS NOT NULL;
CREATE INDEX receipts_refused_by_source ON receipts (source_id, created_at, id) WHERE refusal IS NOT NULL;
CREATE INDEX receipts_by_sender_id ON receipts (clinic_id, sender_event_id) WHERE sender_event_id IS NOT NULL;
CREATE INDEX receipts_by_event ON receipts USING gin (event_ids);
CREATE INDEX receipts_reprocessed ON receipts (reprocessed_from) WHERE reprocessed_from IS NOT NULL;

CREATE TABLE receipt_contents (
  id uuid PRIMARY KEY,
  sealed_request bytea NOT NULL
);
ALTER TABLE receipt_contents ALTER sealed_request SET STORAGE EXTERNAL;

-- Alerts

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
  source_id uuid,
  mail_due_at timestamptz(3) DEFAULT now(),
  mailed_at timestamptz(3),
  mail_error text,
  created_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE UNIQUE INDEX alerts_open_incident ON alerts (incident) WHERE resolved_at IS NULL;
CREATE INDEX alerts_by_clinic ON alerts (clinic_id, created_at, id);
CREATE INDEX alerts_to_mail ON alerts (mail_due_at) WHERE mail_due_at IS NOT NULL;

CREATE TABLE alert_reads (
  reader_id uuid NOT NULL,
  clinic_id uuid NOT NULL REFERENCES clinics,
  read_at timestamptz(3) NOT NULL,
  PRIMARY KEY (reader_id, clinic_id)
);

CREATE TABLE alert_recipients (
  clinic_id uuid PRIMARY KEY REFERENCES clinics,
  emails text[] NOT NULL
);

-- Triggers write these rows, so each commits with the change that it reports, whichever code made that change.
CREATE TABLE operational_events (
  id bigint GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY,
  clinic_id uuid NOT NULL,
  event_type text NOT NULL,
  event_id uuid NOT NULL DEFAULT gen_random_uuid(),
  data jsonb NOT NULL
);

-- Triggers

CREATE FUNCTION announce_subscription_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  UPDATE clinics SET routing_version = routing_version + 1 WHERE id = NEW.clinic_id;
  PERFORM pg_notify('carehook_changed', NEW.id::text);
  RETURN NULL;
END $$;

CREATE TRIGGER changed AFTER INSERT OR UPDATE ON subscriptions
  FOR EACH ROW EXECUTE FUNCTION announce_subscription_change();

CREATE FUNCTION announce_event_type_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  UPDATE clinics SET routing_version = routing_version + 1 WHERE id = NEW.clinic_id OR NEW.clinic_id IS NULL;
  RETURN NULL;
END $$;

CREATE TRIGGER changed AFTER INSERT OR UPDATE ON event_types
  FOR EACH ROW EXECUTE FUNCTION announce_event_type_change();

CREATE FUNCTION refuse_audit_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'DELETE' AND TG_TABLE_NAME = 'audit_entries' THEN
    PERFORM FROM audit_chains
      WHERE id = coalesce(OLD.clinic_id, '00000000-0000-0000-0000-000000000000') AND OLD.seq <= purged_seq;
    IF FOUND THEN RETURN OLD; END IF;
  END IF;
  RAISE EXCEPTION 'The audit log cannot be changed' USING ERRCODE = 'insufficient_privilege';
END $$;

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE ON audit_entries
  FOR EACH ROW EXECUTE FUNCTION refuse_audit_change();
CREATE TRIGGER never_emptied BEFORE TRUNCATE ON audit_entries EXECUTE FUNCTION refuse_audit_change();
CREATE TRIGGER never_removed BEFORE DELETE OR TRUNCATE ON audit_chains EXECUTE FUNCTION refuse_audit_change();

CREATE FUNCTION report_delivery() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO operational_events (clinic_id, event_type, data) VALUES (NEW.clinic_id, TG_ARGV[0],
    jsonb_strip_nulls(jsonb_build_object('subscription_id', NEW.subscription_id, 'delivery_id', NEW.id,
      'event_id', NEW.event_id, 'event_type', NEW.event_type, 'attempt_count', NEW.attempt_count,
      'cause', NEW.last_cause)));
  RETURN NULL;
END $$;

CREATE TRIGGER dead_lettered AFTER UPDATE OF status ON deliveries FOR EACH ROW
  WHEN (NEW.status = 'dead_letter' AND OLD.status <> 'dead_letter'
    AND NOT NEW.is_test AND NEW.event_type NOT LIKE 'carehook.%')
  EXECUTE FUNCTION report_delivery('carehook.delivery.dead_lettered');
CREATE TRIGGER recovered AFTER UPDATE OF status ON deliveries FOR EACH ROW
  WHEN (OLD.last_cause IS NOT NULL AND NEW.status = 'success' AND OLD.status <> 'success'
    AND NOT NEW.is_test AND NEW.event_type NOT LIKE 'carehook.%')
  EXECUTE FUNCTION report_delivery('carehook.delivery.recovered');

CREATE FUNCTION report_halt() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  -- A failed delivery of an operational event raises no further one, not even by way of a pause.
  IF (SELECT d.event_type FROM attempts a JOIN deliveries d ON d.id = a.delivery_id
      WHERE a.subscription_id = NEW.subscription_id AND NOT a.success
      ORDER BY a.created_at DESC LIMIT 1) LIKE 'carehook.%' THEN
    RETURN NULL;
  END IF;
  INSERT INTO operational_events (clinic_id, event_type, data)
  SELECT clinic_id, 'carehook.subscription.paused',
    jsonb_build_object('subscription_id', id, 'status', status, 'reason', status_reason)
  FROM subscriptions WHERE id = NEW.subscription_id;
  RETURN NULL;
END $$;

CREATE TRIGGER halted AFTER INSERT ON alerts FOR EACH ROW
  WHEN (NEW.kind IN ('subscription_paused', 'subscription_disabled')) EXECUTE FUNCTION report_halt();

CREATE FUNCTION report_signature_failures() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  INSERT INTO operational_events (clinic_id, event_type, data)
  SELECT NEW.clinic_id, 'carehook.source.signature_failures', jsonb_build_object('source_id', id, 'count', minute_failures)
  FROM source_states WHERE id = NEW.source_id;
  RETURN NULL;
END $$;

CREATE TRIGGER signature_failures AFTER INSERT ON alerts FOR EACH ROW
  WHEN (NEW.kind = 'signature_failures') EXECUTE FUNCTION report_signature_failures();
