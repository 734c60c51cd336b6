-- This connection may have planned its foreign key checks while the tables were
-- small. Those plans would scan a whole table for every new row.
DISCARD PLANS;

-- Rows go in sorted, here and in the later steps, which fills an index page by page.
INSERT INTO scopes (id)
SELECT id FROM file_people WHERE is_new UNION ALL SELECT id FROM file_new_organizations ORDER BY id;

INSERT INTO accounts (id, email, name, name_key, email_verified, created_at)
SELECT id, email,
       coalesce(name, left(split_part(email, '@', 1), 100)),
       coalesce(name_key, normalize(left(split_part(email, '@', 1), 100), NFD)),
       true, (SELECT now FROM file_run)
FROM file_people WHERE is_new ORDER BY id;

INSERT INTO credentials (account_id, password_hash)
SELECT id, coalesce(password_hash, '') FROM file_people WHERE is_new ORDER BY id;

UPDATE credentials SET password_hash = first.password_hash
FROM file_first_passwords AS first WHERE account_id = first.id AND credentials.password_hash = '';
