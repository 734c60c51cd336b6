SELECT accounts.id, name, email, email_verified AS "emailVerified", two_factor AS "twoFactor", staff, operator,
       accounts.created_at AS "createdAt",
       password_hash <> '' AS "hasPassword", nullif(reset_client, '') AS "lastPasswordResetFrom",
       (SELECT email FROM one_time_tokens
        WHERE account_id = accounts.id AND purpose = 'verify_email' AND email <> accounts.email
        LIMIT 1) AS "requestedEmail",
       CASE WHEN @backend THEN external_id END AS "externalId",
       CASE WHEN @backend THEN metadata END AS metadata,
       (SELECT json_build_object('since', created_at, 'reason', CASE WHEN @backend THEN reason END)
        FROM suspensions WHERE scope_id = accounts.id) AS suspension,
       (SELECT json_build_object(
            'plan', nullif(plan, ''), 'interval', nullif(billing_interval, ''), 'granted', granted,
            'periodStartsAt', period_starts_at, 'periodEndsAt', period_ends_at,
            'price', CASE WHEN billing_interval <> '' THEN price END, 'next', next,
            'details', details, 'card', card - 'reference')
        FROM billings WHERE scope_id = accounts.id) AS billing
FROM accounts LEFT JOIN credentials ON credentials.account_id = accounts.id
WHERE accounts.id = @account
