import { EventEmitter } from "node:events";
import type { RequestHandler } from "express";

type Handler<Param extends string> = RequestHandler<Record<Param, string>, unknown, Buffer | undefined, unknown>;

/** Stands in for your product's own data, and knows nothing of Orgdeck. `param` names the page in a route's path. */
export function pages<Param extends string>(param: Param): Record<"read" | "edit" | "watch", Handler<Param>> {
  const texts = new Map<string, string>();
  const edits = new EventEmitter().setMaxListeners(0);

  return {
    read(request, response) {
      response.type("text").send(texts.get(request.params[param]) ?? "");
    },

    edit(request, response) {
      texts.set(request.params[param], request.body?.toString() ?? "");
      edits.emit(`page ${request.params[param]}`);
      response.sendStatus(204);
    },

    /** Sends the page as a server-sent event, and again after each edit, until the response is closed. */
    watch(request, response) {
      const id = request.params[param];
      const send = () => {
        if (!response.writableEnded) response.write(`data: ${JSON.stringify(texts.get(id) ?? "")}\n\n`);
      };
      edits.on(`page ${id}`, send);
      response.on("close", () => edits.off(`page ${id}`, send));
      response.type("text/event-stream");
      send();
    },
  };
}
