-- One index for each filter of the audit log. `since` and `until` use events_by_scope.
CREATE INDEX CONCURRENTLY IF NOT EXISTS events_by_action ON events (scope_id, action, created_at, id);
CREATE INDEX CONCURRENTLY IF NOT EXISTS events_by_actor ON events (scope_id, actor_id, created_at, id)
    WHERE actor_id IS NOT NULL;
CREATE INDEX CONCURRENTLY IF NOT EXISTS events_by_project ON events (scope_id, project_id, created_at, id)
    WHERE project_id IS NOT NULL;

-- One index for each time that the clean-up goes by.
CREATE INDEX CONCURRENTLY IF NOT EXISTS events_by_hour ON events (hour_of(created_at));
CREATE INDEX CONCURRENTLY IF NOT EXISTS notifications_by_hour ON notifications (hour_of(created_at));
CREATE INDEX CONCURRENTLY IF NOT EXISTS sessions_by_expiry ON sessions (expires_at);
CREATE INDEX CONCURRENTLY IF NOT EXISTS refresh_tokens_by_expiry ON refresh_tokens (expires_at);
CREATE INDEX CONCURRENTLY IF NOT EXISTS one_time_tokens_by_expiry ON one_time_tokens (expires_at);
CREATE INDEX CONCURRENTLY IF NOT EXISTS api_tokens_by_expiry ON api_tokens (expires_at);
CREATE INDEX CONCURRENTLY IF NOT EXISTS throttles_by_expiry ON throttles (expires_at);
CREATE INDEX CONCURRENTLY IF NOT EXISTS invitations_by_expiry ON invitations (expires_at);
CREATE INDEX CONCURRENTLY IF NOT EXISTS project_offers_by_expiry ON project_offers (expires_at);
CREATE INDEX CONCURRENTLY IF NOT EXISTS two_factor_reset_requests_by_expiry ON two_factor_reset_requests (expires_at);
CREATE INDEX CONCURRENTLY IF NOT EXISTS card_setups_by_time ON card_setups (created_at);
