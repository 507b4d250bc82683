ALTER TABLE audit_entries ADD seq integer NOT NULL, ADD hash text NOT NULL;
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

ALTER TABLE installation ADD second_factor text NOT NULL DEFAULT 'optional';
ALTER TABLE users ADD oidc_subject text;
ALTER TABLE sign_ins ADD has_second_factor boolean NOT NULL DEFAULT false;

CREATE TABLE second_factors (
  id uuid PRIMARY KEY REFERENCES users,
  sealed_secret bytea NOT NULL,
  last_step integer NOT NULL DEFAULT 0,
  recovery_hashes text[] NOT NULL DEFAULT '{}',
  confirmed_at timestamptz(3)
);
