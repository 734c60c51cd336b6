CREATE UNIQUE INDEX CONCURRENTLY IF NOT EXISTS accounts_external_id_is_unique ON accounts (external_id)
    WHERE external_id IS NOT NULL;
CREATE UNIQUE INDEX CONCURRENTLY IF NOT EXISTS organizations_external_id_is_unique ON organizations (external_id)
    WHERE external_id IS NOT NULL;
CREATE UNIQUE INDEX CONCURRENTLY IF NOT EXISTS projects_external_id_is_unique ON projects (external_id)
    WHERE external_id IS NOT NULL;

-- A service key lists and searches the whole installation. These hold all that a search reads.
CREATE INDEX CONCURRENTLY IF NOT EXISTS accounts_by_name ON accounts (name_key, id) INCLUDE (email);
CREATE INDEX CONCURRENTLY IF NOT EXISTS organizations_by_name ON organizations (name_key, id) INCLUDE (slug);
CREATE INDEX CONCURRENTLY IF NOT EXISTS projects_by_name ON projects (name_key, id);
