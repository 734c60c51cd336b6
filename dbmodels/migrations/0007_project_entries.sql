-- A frontend enters a project every few minutes, so these events outnumber all others. They are
-- stored apart from `events`, in rows that hold only a time and four numbers.

-- A short number for each ID that entries are filtered by.
CREATE TABLE id_numbers (
    id     text COLLATE "C" PRIMARY KEY,
    number integer NOT NULL GENERATED ALWAYS AS IDENTITY
);

-- All that an entry's event says apart from its time. One person's entries into one project, from
-- one device, share a row.
CREATE TABLE project_entry_details (
    id             bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
    -- A hash of the columns from scope_id on.
    fingerprint    bytea NOT NULL CONSTRAINT project_entry_details_are_unique UNIQUE,
    -- The last entry that refers to this row is less than a day later than this.
    used_at        timestamptz NOT NULL,
    scope_number   integer NOT NULL,
    project_number integer NOT NULL,
    actor_number   integer NOT NULL,
    scope_id       text COLLATE "C" NOT NULL,
    project_id     text COLLATE "C" NOT NULL,
    project_name   text NOT NULL,
    after          jsonb,
    actor_kind     text NOT NULL,
    actor_id       text COLLATE "C" NOT NULL,
    actor_name     text NOT NULL,
    actor_email    text,
    api_token_id   text,
    ip_address     text,
    user_agent     text
);

-- It has no foreign key, which would lock the details' row for each entry.
CREATE TABLE project_entries (
    created_at     timestamptz NOT NULL,
    details_id     bigint NOT NULL,
    scope_number   integer NOT NULL,
    project_number integer NOT NULL,
    actor_number   integer NOT NULL,
    PRIMARY KEY (scope_number, created_at)
);
CREATE INDEX project_entries_by_project ON project_entries (scope_number, project_number, created_at);
CREATE INDEX project_entries_by_actor ON project_entries (scope_number, actor_number, created_at);

-- Entries in the shape of `events`. PostgreSQL drops the left join from a count.
CREATE VIEW project_entry_events AS
SELECT derive_id('evt', details.scope_id || extract(epoch FROM entry.created_at)) COLLATE "C" AS id,
       'project.entered' AS action, details.scope_id, details.project_id, details.project_name,
       details.project_id AS subject_id, details.project_name AS subject_name,
       NULL::text COLLATE "C" AS account_id, NULL::jsonb AS before, details.after,
       details.actor_kind, details.actor_id, details.actor_name, details.actor_email, details.api_token_id,
       details.ip_address, details.user_agent, entry.created_at,
       entry.scope_number, entry.project_number, entry.actor_number
FROM project_entries AS entry LEFT JOIN project_entry_details AS details ON details.id = entry.details_id;

-- The clean-up finds old rows by the hour of their time. Such an index is small, since its keys
-- repeat, and the planner cannot mistake it for a way to list one scope's rows in order.
CREATE FUNCTION hour_of(at timestamptz) RETURNS timestamptz LANGUAGE sql IMMUTABLE
RETURN date_bin('1 hour', at, '2000-01-01 00:00:00+00');

CREATE INDEX project_entries_by_hour ON project_entries (hour_of(created_at));
CREATE INDEX project_entry_details_by_use ON project_entry_details (used_at);

-- The log stays append-only. Only a transaction that sets orgdeck.retention may delete from it.
DROP TRIGGER events_are_append_only ON events;
CREATE TRIGGER events_are_append_only BEFORE UPDATE OR TRUNCATE ON events
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_event_change();
CREATE TRIGGER project_entries_are_append_only BEFORE UPDATE OR TRUNCATE ON project_entries
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_event_change();
CREATE TRIGGER project_entry_details_are_append_only
    BEFORE TRUNCATE OR UPDATE OF id, fingerprint, scope_number, project_number, actor_number, scope_id, project_id,
        project_name, after, actor_kind, actor_id, actor_name, actor_email, api_token_id, ip_address, user_agent
    ON project_entry_details FOR EACH STATEMENT EXECUTE FUNCTION refuse_event_change();
CREATE TRIGGER id_numbers_are_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON id_numbers
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_event_change();

CREATE FUNCTION retention_is_running() RETURNS boolean LANGUAGE sql STABLE
RETURN current_setting('orgdeck.retention', true) IS NOT DISTINCT FROM 'on';

CREATE TRIGGER events_leave_only_by_retention BEFORE DELETE ON events
    FOR EACH STATEMENT WHEN (NOT retention_is_running()) EXECUTE FUNCTION refuse_event_change();
CREATE TRIGGER project_entries_leave_only_by_retention BEFORE DELETE ON project_entries
    FOR EACH STATEMENT WHEN (NOT retention_is_running()) EXECUTE FUNCTION refuse_event_change();
CREATE TRIGGER project_entry_details_leave_only_by_retention BEFORE DELETE ON project_entry_details
    FOR EACH STATEMENT WHEN (NOT retention_is_running()) EXECUTE FUNCTION refuse_event_change();
