-- Imports take turns, so that each sees all that earlier ones have made.
LOCK TABLE imported IN SHARE ROW EXCLUSIVE MODE;

SET LOCAL work_mem = '64MB';
SET LOCAL default_statistics_target = 10;

-- The file, as row.go has cleaned it. An empty cell is null.
CREATE TEMP TABLE file_rows (
    line             integer NOT NULL,
    problem          text,
    organization     text,
    organization_key text COLLATE "C",
    slug             text COLLATE "C",
    made_slug        text COLLATE "C",
    partner          boolean NOT NULL,
    owner            text COLLATE "C",
    project          text,
    project_name_key text COLLATE "C",
    project_key      text COLLATE "C" NOT NULL,
    email            text COLLATE "C",
    name             text,
    name_key         text COLLATE "C",
    password_hash    text,
    role             text,
    role_key         text COLLATE "C",
    permissions      text[],
    -- How the file names the row's scope: by its personal owner, its slug or its name.
    scope_key        text COLLATE "C" GENERATED ALWAYS AS
        (coalesce('owner ' || owner, 'slug ' || slug, 'name ' || organization_key)) STORED
) ON COMMIT DROP;

-- The faults that check.sql finds.
CREATE TEMP TABLE file_conflicts (line integer NOT NULL, text text NOT NULL) ON COMMIT DROP;

CREATE TEMP VIEW file_faults AS
SELECT line, problem AS text FROM file_rows WHERE problem IS NOT NULL
UNION ALL
SELECT line, text FROM file_conflicts;

CREATE TEMP TABLE file_run (now timestamptz NOT NULL, seed text NOT NULL, bulk boolean NOT NULL DEFAULT false) ON COMMIT DROP;

CREATE TEMP TABLE file_default_roles (
    position        integer NOT NULL,
    name            text NOT NULL,
    name_key        text COLLATE "C" NOT NULL,
    full_privileges boolean NOT NULL,
    permissions     text[] NOT NULL
) ON COMMIT DROP;
