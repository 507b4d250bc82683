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


ALTER TABLE alerts ADD source_id uuid;
