// Conveniences only: every page is drawn by the server, and works as plain forms and links.

const all = (selector) => document.querySelectorAll(selector);

// A dialog that the server sent open holds a refusal or a question, and should have the focus.
for (const dialog of all("dialog[open]")) {
  dialog.removeAttribute("open");
  dialog.showModal();
}

// For browsers that do not yet open and close dialogs by a button's command.
if (!("commandForElement" in HTMLButtonElement.prototype)) {
  for (const button of all("button[commandfor]")) {
    const dialog = document.getElementById(button.getAttribute("commandfor"));
    button.addEventListener("click", () => (dialog.open ? dialog.close() : dialog.showModal()));
  }
}

for (const menu of all("details.menu")) {
  const closeIfOutside = (event) => {
    if (!menu.contains(event.target)) menu.open = false;
  };
  document.addEventListener("click", closeIfOutside);
  document.addEventListener("focusin", closeIfOutside);
  menu.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    menu.open = false;
    menu.querySelector("summary").focus();
  });
}

// The scope selector searches as one types.
for (const form of all("form[data-live-search]")) {
  let latest;
  form.addEventListener("input", async () => {
    latest?.abort();
    latest = new AbortController();
    const { signal } = latest;
    await new Promise((resolve) => setTimeout(resolve, 150));
    try {
      const response = await fetch(`${form.action}?${new URLSearchParams(new FormData(form))}`, { signal });
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      const found = page.querySelector("main .organizations");
      if (found) form.parentElement.querySelector(".organizations").replaceWith(found);
    } catch {
      // Overtaken by the next key, or offline. Enter still searches.
    }
  });
}

// A double click must not post twice.
for (const form of all("form[method=post]")) {
  form.addEventListener("submit", (event) => {
    if (form.ariaBusy) event.preventDefault();
    form.ariaBusy = "true";
    setTimeout(() => (form.ariaBusy = null), 5000);
  });
}

for (const button of navigator.clipboard ? all("[data-copy]") : []) {
  button.hidden = false;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(document.getElementById(button.dataset.copy).textContent);
    button.textContent = "Copied";
  });
}

// On a phone the current tab may lie beyond the edge.
for (const tab of all(".tabs [aria-current]")) {
  tab.parentElement.scrollLeft = tab.offsetLeft - (tab.parentElement.clientWidth - tab.offsetWidth) / 2;
}

// Reloading the answer to a post would repeat it, and make a second token or send the mail twice.
// The fragment goes too, or the next form's notice would stand above the visible part of the page.
document.getElementById(location.hash.slice(1))?.scrollIntoView();
history.replaceState(null, "", location.pathname + location.search);

// A step on the way to another site is taken at once.
document.querySelector("[data-follow]")?.click();
