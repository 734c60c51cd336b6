// This file stands in for what your product has already: its customers, its users and their sign-in.
import { createHash, timingSafeEqual } from "node:crypto";
import type { RequestHandler } from "express";
import { password } from "./settings";

export interface User {
  id: string;
  email: string;
  name: string;
  /** Orgdeck's ID for the user, which `mirrorUser` fills in. */
  accountId?: string;
}

export interface Company {
  id: string;
  name: string;
  owner: User;
  viewers: User[];
  sites: { id: string; name: string }[];
  /** Orgdeck's ID for the company, which `mirrorCompany` fills in. */
  organizationId?: string;
}

const grace: User = { id: "grace", email: "grace@example.com", name: "Grace" };
const alan: User = { id: "alan", email: "alan@example.com", name: "Alan" };

export const users = new Map([grace, alan].map((user) => [user.id, user]));
export const company: Company = {
  id: "northwind",
  name: "Northwind",
  owner: grace,
  viewers: [alan],
  sites: [{ id: "blog", name: "Blog" }],
};

/** A handler that comes after `signedIn`, and so has the user. */
export type UserHandler<Params = object, Body = unknown> = RequestHandler<Params, unknown, Body, unknown, { user: User }>;

const digest = (text: string) => createHash("sha256").update(text).digest();

/** Takes a user's ID and the example's password by HTTP Basic authentication. Replace it with your own sessions. */
export const signedIn: UserHandler = (request, response, next) => {
  const encoded = request.get("Authorization")?.replace(/^Basic /, "") ?? "";
  const [id = "", ...rest] = Buffer.from(encoded, "base64").toString().split(":");
  const user = users.get(id);
  if (user && timingSafeEqual(digest(rest.join(":")), digest(password))) {
    response.locals.user = user;
    next();
  } else {
    response.status(401).set("WWW-Authenticate", 'Basic realm="example"').send("Sign in first.");
  }
};
