import { users, type UserHandler } from "./app";
import { orgdeck } from "./orgdeck";

/** Answers with all that Orgdeck stores about the user. Add your product's own data. */
export const exportData: UserHandler = async (_request, response) => {
  const data = await orgdeck<{ node: { dataExport: unknown } | null }>(
    `query ($account: ID!) { node(id: $account) { ... on Account { dataExport } } }`,
    { account: response.locals.user.accountId },
  );
  response.json({ orgdeck: data.node?.dataExport ?? null });
};

/** Asks Orgdeck first, so that a refusal or an outage leaves the user able to try again. */
export const deleteUser: UserHandler = async (_request, response) => {
  const { user } = response.locals;
  await orgdeck(`mutation ($account: ID!) { eraseAccount(id: $account) }`, { account: user.accountId });
  users.delete(user.id);
  response.sendStatus(204);
};
