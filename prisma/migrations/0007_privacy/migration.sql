ALTER TABLE clinics
  ADD requires_approval boolean NOT NULL DEFAULT false,
  ADD legal_hold boolean NOT NULL DEFAULT false,
  ADD content_days integer NOT NULL DEFAULT 90,
  ADD log_days integer NOT NULL DEFAULT 90,
  ADD refused_receipt_days integer NOT NULL DEFAULT 30,
  ADD audit_days integer NOT NULL DEFAULT 2192;

ALTER TABLE subscriptions
  ADD phi text NOT NULL DEFAULT 'full',
  ADD phi_fields text[] NOT NULL DEFAULT '{}',
  ADD purpose text,
  ADD awaiting_approval boolean NOT NULL DEFAULT false;

ALTER TABLE deliveries ADD made_by_replay boolean NOT NULL DEFAULT false;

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

ALTER TABLE tasks ADD note text;
