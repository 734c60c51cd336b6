import type { RequestHandler } from "express";
import { Webhook } from "standardwebhooks";
import { webhookSecret } from "./settings";
import { recheck } from "./streams";

interface Event {
  type: string;
  data: { accountId: string | null; projectId: string | null };
}

const verifier = new Webhook(webhookSecret);

/** Verifies each webhook, and follows up on access.changed. It needs the body's exact bytes. */
export const receiveWebhook: RequestHandler<object, unknown, Buffer> = async (request, response) => {
  let event: Event;
  try {
    event = verifier.verify(request.body, request.headers as Record<string, string>) as Event;
  } catch {
    response.status(400).send("This is not a webhook from Orgdeck.");
    return;
  }
  if (event.type === "access.changed") await recheck(event.data.accountId, event.data.projectId);
  response.sendStatus(204);
};
