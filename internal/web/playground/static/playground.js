const endpoint = new URL("/graphql", location.href).href;
// A network that drops packets never fails the load, so the plain console is shown after this long.
const loadTimeoutMs = 3000;

const element = (id) => document.getElementById(id);
const pretty = (value) => JSON.stringify(value, null, 2);
const form = document.querySelector("#console form");
const fields = form.elements;

function show(view) {
  for (const id of ["loading", "graphiql", "console"]) element(id).hidden = id !== view;
}

// Each visitor gets an account of their own, with a password that nobody else knows.
function exampleVariables() {
  const random = (bytes) =>
    Array.from(crypto.getRandomValues(new Uint8Array(bytes)), (byte) => byte.toString(16).padStart(2, "0")).join("");
  return pretty({ email: `ada-${random(3)}@example.com`, password: random(12) });
}

// Returns what one example's response passes on to the next: a token, or the variables with one
// added.
function handedOn({ operationName, variables }, answer) {
  const data = answer?.data;
  const withID = (name, object) => (object?.id ? { variables: pretty({ ...variables, [name]: object.id }) } : {});
  switch (operationName) {
    case "SignUp":
      return { token: data?.signUp?.accessToken };
    case "SignIn":
      return { token: data?.signIn?.accessToken };
    case "Me":
      return withID("scopeId", data?.me);
    case "CreateProject":
      return withID("projectId", data?.createProject);
    case "BackendProvisionAccount":
      return withID("joanId", data?.provisionAccount);
    case "BackendProvisionOrganization":
      return withID("bakeryId", data?.provisionOrganization);
    case "BackendProvisionProject":
      return withID("shopId", data?.provisionProject);
    default:
      return {};
  }
}

// Calls send with the headers that a backend's operation needs, and with none for any other. The key
// stays in its own field, because GraphiQL can save its editors in the browser's storage.
function withServiceKey({ operationName }, send) {
  if (!operationName?.startsWith("Backend")) return send({});
  const key = element("service-key").value.trim();
  if (!key) return { errors: [{ message: `${operationName} needs a service key. Paste one at the top of the page.` }] };
  return send({
    Authorization: `Bearer ${key}`,
    ...(operationName === "BackendActForJoan" && { "Orgdeck-Account": "external:playground-joan" }),
  });
}

async function load({ urls, integrity }) {
  for (const url of urls) {
    const tag = url.endsWith(".css")
      ? Object.assign(document.createElement("link"), { rel: "stylesheet", href: url })
      : Object.assign(document.createElement("script"), { src: url });
    const loaded = await new Promise((resolve) => {
      Object.assign(tag, { integrity, crossOrigin: "anonymous", onload: () => resolve(true), onerror: () => resolve(false) });
      document.head.append(tag);
    });
    if (loaded) return;
  }
  throw new Error(`Could not load ${urls.join(" or ")}`);
}

// Storage keys get a prefix, because tabs saved by another project's GraphiQL at localhost:8080
// would hide the examples.
const prefix = "orgdeck:";
const storage = {
  getItem: (key) => localStorage.getItem(prefix + key),
  setItem: (key, value) => localStorage.setItem(prefix + key, value),
  removeItem: (key) => localStorage.removeItem(prefix + key),
  clear() {
    for (const key of Object.keys(localStorage)) if (key.startsWith(prefix)) localStorage.removeItem(key);
  },
};

function startGraphiQL() {
  // GraphiQL has no prop for variables that apply only to the first visit.
  if (!storage.getItem("graphiql:variables")) storage.setItem("graphiql:variables", fields.variables.value);
  const { GraphiQL, React, ReactDOM } = window;
  const root = ReactDOM.createRoot(element("graphiql"));
  const send = GraphiQL.createFetcher({
    url: endpoint,
    subscriptionUrl: endpoint.replace(/^http/, "ws"),
    enableIncrementalDelivery: false,
  });
  const props = {
    storage,
    defaultQuery: fields.query.defaultValue,
    defaultEditorToolsVisibility: "variables",
    async fetcher(request, options) {
      const answer = await withServiceKey(request, (headers) =>
        send(request, { ...options, headers: { ...options?.headers, ...headers } }),
      );
      const { token, variables } = handedOn(request, answer);
      if (token) render({ headers: pretty({ ...options?.headers, Authorization: `Bearer ${token}` }) });
      if (variables) render({ variables });
      return answer;
    },
  };
  const render = (editors) => root.render(React.createElement(GraphiQL, { ...props, ...editors }));
  show("graphiql");
  render();
}

function listOperations() {
  const chosen = fields.operation.value;
  const names = Array.from(fields.query.value.matchAll(/^\s*(?:query|mutation)\s+(\w+)/gm), (match) => match[1]);
  fields.operation.replaceChildren(...names.map((name) => new Option(name, name, false, name === chosen)));
  fields.operation.disabled = names.length === 0;
}

function parse(text, what) {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new Error(`${what}: ${cause.message}`, { cause });
  }
}

async function post(request, headers) {
  const bearer = fields.token.value.trim().replace(/^Bearer\s+/i, "");
  const response = await fetch(endpoint, {
    method: "POST",
    headers: { "Content-Type": "application/json", ...(bearer && { Authorization: `Bearer ${bearer}` }), ...headers },
    body: JSON.stringify(request),
  }).catch((cause) => {
    throw new Error(`Could not call ${endpoint}: ${cause.message}`, { cause });
  });
  return parse(await response.text(), `The server answered ${response.status}, and not in JSON`);
}

async function runConsole() {
  const request = {
    query: fields.query.value,
    operationName: fields.operation.value || undefined,
    variables: parse(fields.variables.value.trim() || "{}", "The variables are not JSON"),
  };
  const answer = await withServiceKey(request, (headers) => post(request, headers));
  const { token, variables } = handedOn(request, answer);
  if (token) fields.token.value = token;
  if (variables) fields.variables.value = variables;
  return pretty(answer);
}

fields.variables.value = exampleVariables();
listOperations();
fields.query.addEventListener("input", listOperations);
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  fields.answer.value = "Running…";
  fields.answer.value = await runConsole().catch((error) => error.message);
});

let consoleInUse = false;
form.addEventListener("focusin", () => (consoleInUse = true));
const impatient = setTimeout(() => show("console"), loadTimeoutMs);
try {
  for (const asset of JSON.parse(element("assets").textContent)) await load(asset);
  // If GraphiQL loads late, it must not replace a console that someone is already typing in.
  if (!consoleInUse) startGraphiQL();
} catch (error) {
  console.warn(error);
  show("console");
} finally {
  clearTimeout(impatient);
}
