// This script only adds conveniences. Every page is rendered by the server, and works with plain
// forms and links.

const all = (selector) => document.querySelectorAll(selector);

// A dialog that the server rendered open shows an error or a question, so it should have the focus.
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
      // The next keystroke aborted the request, or the browser is offline. Enter still searches.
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

// On a phone, the current tab may be scrolled out of view.
for (const tab of all(".tabs [aria-current]")) {
  tab.parentElement.scrollLeft = tab.offsetLeft - (tab.parentElement.clientWidth - tab.offsetWidth) / 2;
}

// Reloading the response to a post would repeat the post, and create a second token or send a mail
// twice. The URL's fragment is removed too, or the next form's notice would be above the visible
// part of the page.
document.getElementById(location.hash.slice(1))?.scrollIntoView();
history.replaceState(null, "", location.pathname + location.search);

// A link or form that only leads on to another page is followed automatically.
document.querySelector("[data-follow]")?.click();
