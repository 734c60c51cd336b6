import type { RequestHandler } from "express";
import { createRemoteJWKSet, jwtVerify } from "jose";
import { orgdeckUrl } from "./settings";

/** The claims of a project token. `sub` is the account's ID. */
interface Claims {
  sub: string;
  sid: string;
  exp: number;
  permissions: string[];
  full_privileges: boolean;
  features: Record<string, boolean | number>;
}

/** A handler that comes after `requireToken`, and so has the token's claims. */
export type TokenHandler = RequestHandler<{ project: string }, unknown, unknown, unknown, { claims: Claims }>;

const keys = createRemoteJWKSet(new URL(`${orgdeckUrl}/.well-known/jwks.json`));

/** Lets a request through if its token grants the permission in the project that its path names. */
export function requireToken(permission: string): TokenHandler {
  return async (request, response, next) => {
    const token = request.get("Authorization")?.replace(/^Bearer /, "") ?? "";
    const verified = await jwtVerify<Claims>(token, keys, {
      algorithms: ["ES256"],
      issuer: orgdeckUrl,
      // Without this, a token for one project would be accepted for every other.
      audience: request.params.project,
      requiredClaims: ["exp"],
      clockTolerance: 10,
    }).catch(() => undefined);
    if (!verified) {
      response.set("WWW-Authenticate", 'Bearer error="invalid_token"');
      response.status(401).send("Send a token from enterProject for this project.");
    } else if (!verified.payload.full_privileges && !verified.payload.permissions.includes(permission)) {
      response.status(403).send(`Your role lacks ${permission}.`);
    } else {
      response.locals.claims = verified.payload;
      next();
    }
  };
}

/** Lets a request through if the plan of the project's owner turns the feature on. */
export function requireFeature(feature: string): TokenHandler {
  return (_request, response, next) => {
    if (response.locals.claims.features[feature] === true) next();
    else response.status(402).send(`This project's plan lacks ${feature}.`);
  };
}
