import type { UserHandler } from "./app";
import { orgdeck } from "./orgdeck";

/** How many questions one call to `check` may ask. */
export const maxQuestions = 100;

/** Asks whether an account holds a permission in a project. */
export interface Question {
  accountId: string;
  projectId: string;
  permission: string;
  sessionId?: string;
}

/** Returns whether each question is answered with yes, in their order. */
export async function check(questions: Question[]): Promise<boolean[]> {
  const query = `query ($questions: [AccessQuestion!]!) { check(questions: $questions) { allowed } }`;
  const data = await orgdeck<{ check: { allowed: boolean }[] }>(query, { questions });
  return data.check.map((answer) => answer.allowed);
}

/** Lets a request through if its user holds the permission in the site that its path names. */
export function requirePermission(permission: string): UserHandler<{ site: string }> {
  return async (request, response, next) => {
    const accountId = `external:${response.locals.user.id}`;
    const [allowed] = await check([{ accountId, projectId: `external:${request.params.site}`, permission }]);
    if (allowed) next();
    else response.status(403).send(`You lack ${permission} in this site.`);
  };
}
