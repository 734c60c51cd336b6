import { company, users, type Company, type User, type UserHandler } from "./app";
import { orgdeck } from "./orgdeck";

/** Runs at the start. A real product mirrors a user or a company whenever it changes. */
export async function mirrorAll() {
  for (const user of users.values()) await mirrorUser(user);
  await mirrorCompany(company);
}

/** Creates the user's account, or updates its name and email address. */
async function mirrorUser(user: User) {
  const data = await orgdeck<{ provisionAccount: { id: string } }>(
    `mutation ($id: String!, $email: String!, $name: String!) {
      provisionAccount(externalId: $id, email: $email, name: $name) { id }
    }`,
    { id: user.id, email: user.email, name: user.name },
  );
  user.accountId = data.provisionAccount.id;
}

/** Makes an organization with members and projects. If it fails halfway, call it again. */
async function mirrorCompany(company: Company) {
  const data = await orgdeck<{ provisionOrganization: { id: string } }>(
    `mutation ($id: String!, $name: String!, $owner: ID!) {
      provisionOrganization(externalId: $id, name: $name, ownerId: $owner) { id }
    }`,
    { id: company.id, name: company.name, owner: company.owner.accountId },
  );
  company.organizationId = data.provisionOrganization.id;

  for (const viewer of company.viewers) {
    await orgdeck(
      `mutation ($organization: ID!, $account: ID!) {
        provisionMember(organizationId: $organization, accountId: $account, role: VIEWER) { id }
      }`,
      { organization: company.organizationId, account: viewer.accountId },
    );
  }
  for (const site of company.sites) {
    await orgdeck(
      `mutation ($id: String!, $organization: ID!, $name: String!) {
        provisionProject(externalId: $id, scopeId: $organization, name: $name) { id }
      }`,
      { id: site.id, organization: company.organizationId, name: site.name },
    );
  }
}

/** Needs no guard of its own, because Orgdeck applies the rights of the user that it acts for. */
export const invite: UserHandler<object, { email?: unknown } | undefined> = async (request, response) => {
  await orgdeck(
    `mutation ($organization: ID!, $email: String!) {
      inviteMember(organizationId: $organization, email: $email, role: VIEWER) { id }
    }`,
    { organization: company.organizationId, email: request.body?.email ?? "" },
    { actingFor: response.locals.user.id },
  );
  response.sendStatus(204);
};

/** Sends the user to Orgdeck's dashboard, signed in. */
export const openDashboard: UserHandler = async (_request, response) => {
  const data = await orgdeck<{ createDashboardLink: string }>(
    `mutation ($account: ID!) { createDashboardLink(accountId: $account) }`,
    { account: response.locals.user.accountId },
  );
  response.redirect(303, data.createDashboardLink);
};
