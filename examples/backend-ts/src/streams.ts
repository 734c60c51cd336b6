// This file keeps the responses that stay open, so that each can be ended when its access is lost.
import { check, maxQuestions, type Question } from "./check";
import type { TokenHandler } from "./guard";

interface Stream {
  question: Question;
  end: () => void;
}

const open = new Set<Stream>();

/** Lets a response stay open for as long as its token is valid and the token's holder has the permission. */
export function keepStream(permission: string): TokenHandler {
  return async (request, response, next) => {
    if (response.closed) return; // The client has left already, so no "close" event would come.
    const { sub, sid, exp } = response.locals.claims;
    const stream: Stream = {
      question: { accountId: sub, projectId: request.params.project, permission, sessionId: sid },
      end() {
        open.delete(stream);
        if (response.headersSent) response.end();
      },
    };
    const expiry = setTimeout(stream.end, exp * 1000 - Date.now());
    // The stream is listed before it is checked, so that no change can fall between the two.
    open.add(stream);
    response.on("close", () => {
      clearTimeout(expiry);
      open.delete(stream);
    });

    const [allowed] = await check([stream.question]);
    if (allowed && open.has(stream)) next();
    else response.status(403).send("You have lost access since this token was made.");
  };
}

/** Returns the streams of an account in a project. Null matches all. */
function matching(accountId: string | null, projectId: string | null): Stream[] {
  return [...open].filter(
    ({ question }) => (!accountId || accountId === question.accountId) && (!projectId || projectId === question.projectId),
  );
}

/** Ends each of these streams unless Orgdeck says that it may go on. */
export async function recheck(accountId: string | null, projectId: string | null) {
  const streams = matching(accountId, projectId);
  while (streams.length > 0) {
    const batch = streams.splice(0, maxQuestions);
    const allowed = await check(batch.map((stream) => stream.question)).catch((error: unknown) => {
      console.error(`Ending ${batch.length} streams that could not be checked:`, error);
      return [];
    });
    for (const [i, stream] of batch.entries()) if (!allowed[i]) stream.end();
  }
}
