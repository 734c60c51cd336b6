import type { ErrorRequestHandler } from "express";
import { orgdeckUrl, serviceKey } from "./settings";

/** An error that Orgdeck answered with. */
export class ApiError extends Error {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

interface Answer<Data> {
  data?: Data | null;
  errors?: { message: string; extensions?: { code?: string } }[];
}

/** Runs an operation with the service key. With `actingFor`, it has that user's rights, and none of the key's own. */
export async function orgdeck<Data>(query: string, variables: object = {}, as?: { actingFor: string }): Promise<Data> {
  const response = await fetch(`${orgdeckUrl}/graphql`, {
    method: "POST",
    headers: {
      "Content-Type": "application/json",
      Authorization: `Bearer ${serviceKey}`,
      ...(as && { "Orgdeck-Account": `external:${as.actingFor}` }),
    },
    body: JSON.stringify({ query, variables }),
    signal: AbortSignal.timeout(10_000),
  });
  const { data, errors } = (await response.json().catch(() => ({}))) as Answer<Data>;
  // GraphQL reports most errors with the status 200.
  if (errors?.[0]) throw new ApiError(errors[0].extensions?.code ?? "INTERNAL", errors[0].message);
  if (!data) throw new Error(`${response.url} answered ${response.status}, without data`);
  return data;
}

/** The errors whose messages tell a user what to do about them. */
const statuses: Record<string, number> = {
  BAD_USER_INPUT: 400,
  FORBIDDEN: 403,
  SUSPENDED: 403,
  NOT_FOUND: 404,
  ALREADY_EXISTS: 409,
  IN_USE: 409,
  LAST_OWNER: 409,
  RATE_LIMITED: 429,
};

/** Answers a request whose handler threw. An outage or a removed key is only logged. */
export const fail: ErrorRequestHandler = (error: Error & { status?: number }, _request, response, next) => {
  // Express gives its own errors a status, such as 413 for a body that is too large.
  const status = error instanceof ApiError ? statuses[error.code] : error.status;
  if (response.headersSent) {
    next(error);
  } else if (status) {
    response.status(status).type("text").send(error.message);
  } else {
    console.error(error);
    response.status(503).type("text").send("Try again in a moment.");
  }
};
