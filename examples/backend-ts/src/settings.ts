function required(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`Set ${name}, as docs/backend.md shows.`);
  return value;
}

export const port = Number(process.env.PORT ?? 9000);
/** Orgdeck's PUBLIC_URL. */
export const orgdeckUrl = (process.env.ORGDECK_URL ?? "http://127.0.0.1:8080").replace(/\/+$/, "");
export const serviceKey = required("ORGDECK_KEY");
export const webhookSecret = required("ORGDECK_WEBHOOK_SECRET");
/** The password of the example's own users. */
export const password = required("EXAMPLE_PASSWORD");
