-- What erasure needs to know of an account is kept apart from the log, since retention may delete
-- the events that it comes from.

CREATE TABLE deleted_accounts (
    id         text COLLATE "C" PRIMARY KEY,
    deleted_at timestamptz NOT NULL,
    erasure    text NOT NULL DEFAULT 'NONE'
        CONSTRAINT deleted_accounts_erasure_is_known CHECK (erasure IN ('NONE', 'BEGUN', 'DONE')),
    -- The last event that each pass of an unfinished erasure has dealt with.
    progress   jsonb NOT NULL DEFAULT '{}'
);
CREATE INDEX deleted_accounts_by_erasure ON deleted_accounts (erasure, deleted_at);

-- An invitation or an offer names only an email address. This table says whose address it was then.
CREATE TABLE former_emails (
    email       text COLLATE "C" NOT NULL,
    given_up_at timestamptz NOT NULL,
    account_id  text COLLATE "C" NOT NULL,
    -- False if the account only asked to change to this address. given_up_at is then when it asked.
    held        boolean NOT NULL,
    PRIMARY KEY (email, given_up_at, account_id)
);
CREATE INDEX former_emails_by_account ON former_emails (account_id);
CREATE INDEX former_emails_by_time ON former_emails (given_up_at);

-- A trigger fills both, so that a replica of release 0.1.0 does so too during an upgrade.
CREATE FUNCTION remember_for_erasure() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO former_emails (email, given_up_at, account_id, held)
    VALUES (coalesce(NEW.before->>'email', NEW.after->>'email'), NEW.created_at, NEW.scope_id,
            NEW.action <> 'email.change_requested')
    ON CONFLICT DO NOTHING;
    IF NEW.action = 'account.deleted' THEN
        INSERT INTO deleted_accounts (id, deleted_at) VALUES (NEW.scope_id, NEW.created_at) ON CONFLICT DO NOTHING;
    END IF;
    RETURN NULL;
END $$;
CREATE TRIGGER events_remember_for_erasure AFTER INSERT ON events
    FOR EACH ROW WHEN (NEW.action IN ('email.change_requested', 'email.changed', 'account.deleted'))
    EXECUTE FUNCTION remember_for_erasure();

-- Events of these actions can name a person who is neither their actor_id nor their account_id.
CREATE FUNCTION may_mention(action text) RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN starts_with(action, 'invitation.') OR starts_with(action, 'offer.')
    OR action IN ('project.transferred', 'project.transferred_away', 'billing_details.updated', 'operator_session.started');

-- The email addresses and scope IDs by which such an event names people. An operator's reason is free
-- text that may name anyone, which '*' stands for.
CREATE FUNCTION mentions(action text, subject_name text, actor_name text, before jsonb, after jsonb)
RETURNS text[] LANGUAGE sql IMMUTABLE
RETURN array_remove(CASE action
    WHEN 'project.transferred' THEN ARRAY[before->>'scopeId']
    WHEN 'project.transferred_away' THEN ARRAY[after->>'scopeId', actor_name]
    WHEN 'billing_details.updated' THEN ARRAY[before->>'email', after->>'email']
    WHEN 'operator_session.started' THEN ARRAY['*']
    ELSE ARRAY[subject_name]
END, NULL);

-- The account that the message may name, unless that is the one that receives it.
ALTER TABLE notifications ADD COLUMN about_id text COLLATE "C";

-- The account whose email address went into the fingerprint, if any.
ALTER TABLE imported ADD COLUMN account_id text COLLATE "C";

-- Erased details have no fingerprint, since it is a hash of what was erased.
ALTER TABLE project_entry_details ALTER COLUMN fingerprint DROP NOT NULL;

-- A charge outlives its billing record, and nothing then links a refused one to a scope. So its copy
-- of the billing details goes with that record. An invoice has a copy of its own.
CREATE FUNCTION drop_details_from_charges() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    UPDATE charges SET purchase = purchase #- '{bill,billed_to}' WHERE billing_id = OLD.id AND purchase IS NOT NULL;
    RETURN NULL;
END $$;
CREATE TRIGGER billings_take_their_details_along AFTER DELETE ON billings
    FOR EACH ROW EXECUTE FUNCTION drop_details_from_charges();

INSERT INTO webhook_types VALUES ('account.erased', 'account.erased');

-- The log stays append-only. Only a transaction that sets orgdeck.erasure may update it, and it can
-- only blank out the columns that hold personal data.
CREATE FUNCTION erasure_is_running() RETURNS boolean LANGUAGE sql STABLE
RETURN current_setting('orgdeck.erasure', true) IS NOT DISTINCT FROM 'on';

CREATE FUNCTION kept_or_erased(was text, becomes text) RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN becomes IS NULL OR becomes = '[erased]' OR becomes IS NOT DISTINCT FROM was;

CREATE FUNCTION values_kept_or_erased(was jsonb, becomes jsonb) RETURNS boolean LANGUAGE plpgsql IMMUTABLE AS $$
BEGIN
    IF becomes IS NOT DISTINCT FROM was THEN
        RETURN true;
    END IF;
    RETURN coalesce(becomes = was || (
        SELECT jsonb_object_agg(key, value) FROM jsonb_each(becomes) WHERE value = '"[erased]"' AND was ? key), false);
END $$;

-- It undoes each change that erasure may make, and requires that the old row is left.
CREATE FUNCTION allow_only_erasure() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    rest    record := NEW;
    allowed boolean := kept_or_erased(OLD.actor_name, NEW.actor_name) AND kept_or_erased(OLD.actor_email, NEW.actor_email)
        AND kept_or_erased(OLD.ip_address, NEW.ip_address) AND kept_or_erased(OLD.user_agent, NEW.user_agent);
BEGIN
    rest.actor_name := OLD.actor_name;
    rest.actor_email := OLD.actor_email;
    rest.ip_address := OLD.ip_address;
    rest.user_agent := OLD.user_agent;
    IF TG_TABLE_NAME = 'events' THEN
        allowed := allowed AND kept_or_erased(OLD.subject_name, NEW.subject_name)
            AND values_kept_or_erased(OLD.before, NEW.before) AND values_kept_or_erased(OLD.after, NEW.after);
        rest.subject_name := OLD.subject_name;
        rest.before := OLD.before;
        rest.after := OLD.after;
    ELSE
        allowed := allowed AND NEW.fingerprint IS NULL;
        rest.fingerprint := OLD.fingerprint;
    END IF;
    IF NOT allowed OR rest IS DISTINCT FROM OLD THEN
        RAISE EXCEPTION 'events are append-only, and erasure may only take personal data out'
            USING ERRCODE = 'check_violation', CONSTRAINT = 'events_are_append_only';
    END IF;
    RETURN NEW;
END $$;

DROP TRIGGER events_are_append_only ON events;
CREATE TRIGGER events_are_append_only BEFORE TRUNCATE ON events
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_event_change();
CREATE TRIGGER events_change_only_by_erasure BEFORE UPDATE ON events
    FOR EACH STATEMENT WHEN (NOT erasure_is_running()) EXECUTE FUNCTION refuse_event_change();
CREATE TRIGGER events_lose_only_personal_data BEFORE UPDATE ON events
    FOR EACH ROW EXECUTE FUNCTION allow_only_erasure();

DROP TRIGGER project_entry_details_are_append_only ON project_entry_details;
CREATE TRIGGER project_entry_details_are_append_only
    BEFORE TRUNCATE OR UPDATE OF id, scope_number, project_number, actor_number, scope_id, project_id, project_name,
        after, actor_kind, actor_id, api_token_id
    ON project_entry_details FOR EACH STATEMENT EXECUTE FUNCTION refuse_event_change();
CREATE TRIGGER project_entry_details_change_only_by_erasure
    BEFORE UPDATE OF fingerprint, actor_name, actor_email, ip_address, user_agent ON project_entry_details
    FOR EACH STATEMENT WHEN (NOT erasure_is_running()) EXECUTE FUNCTION refuse_event_change();
CREATE TRIGGER project_entry_details_lose_only_personal_data
    BEFORE UPDATE OF fingerprint, actor_name, actor_email, ip_address, user_agent ON project_entry_details
    FOR EACH ROW EXECUTE FUNCTION allow_only_erasure();
