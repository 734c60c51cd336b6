SELECT email, given_up_at AS "givenUpAt"
FROM former_emails WHERE account_id = @account AND held ORDER BY given_up_at DESC
