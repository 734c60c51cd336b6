-- An operator is a member of the support team who may also start an operator session.
ALTER TABLE accounts ADD COLUMN operator boolean NOT NULL DEFAULT false;

-- A key's ID is a hash of its secret, which is stored nowhere. Removing a key sets expires_at and
-- keeps the row, so that the audit log can still name the key.
CREATE TABLE service_keys (
    id           text COLLATE "C" PRIMARY KEY,
    name         text NOT NULL,
    level        text NOT NULL CONSTRAINT service_keys_level_is_known CHECK (level IN ('CHECK', 'READ', 'WRITE')),
    created_at   timestamptz NOT NULL,
    expires_at   timestamptz,
    last_used_at timestamptz,
    -- An operator's key has no name of its own, and ends with the session that asked for it.
    operator_id  text COLLATE "C",
    session_id   text COLLATE "C" REFERENCES sessions ON DELETE CASCADE,
    -- The accounts whose audit logs already say that this operator's key has acted for them.
    acted_for    text[] NOT NULL DEFAULT '{}',
    CONSTRAINT service_keys_of_operators_expire CHECK (
        num_nonnulls(operator_id, session_id) = 0 OR num_nulls(operator_id, session_id, expires_at) = 0)
);
CREATE UNIQUE INDEX service_keys_name_is_unique ON service_keys (name) WHERE expires_at IS NULL;
CREATE INDEX service_keys_by_session ON service_keys (session_id);

-- A service key that acts for no account can start a card set-up too.
ALTER TABLE card_setups ALTER COLUMN account_id DROP NOT NULL, ADD COLUMN service_key_id text COLLATE "C";

-- How the holder of a challenge began to sign in. It is null in other tokens, and in the challenges
-- of release 0.1.0, which all began with a password.
ALTER TABLE one_time_tokens ADD COLUMN method text;

-- It is a table of its own, and nearly empty, so that each access check can afford to look in it.
CREATE TABLE suspensions (
    scope_id   text COLLATE "C" PRIMARY KEY REFERENCES scopes ON DELETE CASCADE,
    reason     text NOT NULL,
    created_at timestamptz NOT NULL
);

-- The product's own ID and data. Metadata is json and not jsonb, which would write the number
-- 1e100000 out in full.
ALTER TABLE accounts ADD COLUMN external_id text COLLATE "C", ADD COLUMN metadata json;
ALTER TABLE organizations ADD COLUMN external_id text COLLATE "C", ADD COLUMN metadata json;
ALTER TABLE projects ADD COLUMN external_id text COLLATE "C", ADD COLUMN metadata json;

INSERT INTO webhook_types
SELECT action, action FROM unnest(ARRAY[
    'account.suspended', 'account.unsuspended', 'organization.suspended', 'organization.unsuspended',
    'project.suspended', 'project.unsuspended', 'mandate.suspended', 'mandate.unsuspended'
]) AS action;
