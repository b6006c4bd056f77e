// Every page works without this script. It keeps a count on the phone, lets an order's figures follow its
// quantities, and shows when work is done.

const RETRY_MS = 3000, POLL_MS = 300, TYPING_MS = 300;
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const parsed = async (response) => new DOMParser().parseFromString(await response.text(), "text/html");
const loaded = Date.now();
let hasTyped = false;

// Posts a form until the server answers. That is safe, since the same form with the same content is saved once.
async function post(form, options) {
  for (;;) {
    const body = new URLSearchParams(new FormData(form));
    const response = await fetch(form.action, { method: "POST", body, ...options }).catch(() => null);
    document.getElementById("offline").hidden = Boolean(response);
    if (response) return response;
    await pause(RETRY_MS);
  }
}

// Shows the server's version of a form, or its whole page if that has none.
function replace(form, page) {
  const fresh = page.getElementById(form.id);
  fresh ? form.replaceWith(fresh) : document.querySelector("main").replaceWith(page.querySelector("main"));
  showFault();
}

function showFault() {
  (document.querySelector("[aria-invalid], .notice input") ?? document.querySelector(".notice.error"))?.focus();
}

// A count stays in the phone's storage until the server has it.

const stored = {
  read(form) {
    try { return JSON.parse(localStorage.getItem(form.dataset.keep)); } catch { return null; }
  },
  write(form, draft) {
    try { draft ? localStorage.setItem(form.dataset.keep, JSON.stringify(draft)) : localStorage.removeItem(form.dataset.keep); } catch { /* Storage is off. */ }
  },
};

function keep(form) {
  const draft = stored.read(form) ?? { began: Date.now(), values: {} };
  const minute = form.elements.minute;
  if (minute.value && !draft.values.minute) minute.value = +minute.value + Math.floor((Date.now() - loaded) / 60000);
  for (const [name, value] of new FormData(form)) {
    if (value && name !== "csrfmiddlewaretoken" && !name.startsWith("sure-")) draft.values[name] = value;
    else delete draft.values[name];
  }
  stored.write(form, Object.keys(draft.values).some((name) => name.includes("-")) ? draft : null);
}

function restore(form) {
  const draft = stored.read(form);
  if (!draft) return;
  if (form.dataset.whole && Object.keys(draft.values).some((name) => !form.elements[name])) {
    return location.replace(form.dataset.whole);
  }
  for (const [name, value] of Object.entries(draft.values)) if (form.elements[name]) form.elements[name].value = value;
  const notice = form.querySelector("[data-restored]");
  notice.querySelector("time").textContent = new Date(draft.began).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  notice.hidden = false;
}

async function sendCount(form) {
  keep(form);
  const response = await post(form, { redirect: "manual" });
  if (response.type !== "opaqueredirect") return replace(form, await parsed(response));
  stored.write(form, null);
  location.assign(form.dataset.next);
}

// An order's changes are saved one after another, and the server works out what follows from each.

let changes = Promise.resolve(), waiting = 0;

function follow(form) {
  const turn = form.turn = (form.turn ?? 0) + 1, typing = pause(TYPING_MS);
  waiting += 1;
  changes = changes.then(async () => {
    await typing;
    if (turn !== form.turn || !form.isConnected) return;
    const page = await parsed(await post(form));
    const fresh = page.getElementById(form.id), live = all("[data-live]", form);
    const parts = fresh?.matches("form") ? all("[data-live]", fresh) : [];
    if (parts.length !== live.length || fresh.querySelector(".error") || form.querySelector(".error")) {
      const focused = document.activeElement.id;
      replace(form, page);
      document.getElementById(focused)?.focus();
    } else live.forEach((part, at) => part.replaceChildren(...parts[at].childNodes));
  }).finally(() => waiting -= 1);
}

function step(button) {
  const input = button.parentElement.querySelector("input"), mark = input.value.includes(",") ? "," : ".";
  const value = Math.max((+input.value.replace(",", ".") || 0) + +button.dataset.step, 0);
  input.value = String(+value.toFixed(3)).replace(".", mark);
  input.dispatchEvent(new Event("change", { bubbles: true }));
}

// Of the buttons and the list that name what was wasted, only the last one touched counts.
function chooseProduct(control) {
  for (const other of all("[name=product]").filter((each) => each !== control)) {
    other.matches("select") ? other.value = "" : other.checked = false;
  }
  document.querySelector("[data-unit-shown]").value = (control.selectedOptions?.[0] ?? control).dataset.unit ?? "";
}

// Loads the page again once the orders are fresh or the backtest is done, unless that would lose an entry.
async function wait(bar) {
  for (;;) {
    await pause(POLL_MS);
    const status = await fetch("/status").then((response) => response.json()).catch(() => pause(RETRY_MS));
    if (!status) continue;
    if (bar && status.replay !== null) bar.value = status.replay;
    else if ((bar || status.fresh) && !waiting && !hasTyped) return refresh();
  }
}

// The message on what was just saved stays.
async function refresh() {
  const page = await parsed(await fetch(document.querySelector(".order") ? "/orders" : location.href));
  if (waiting || hasTyped) return wait(document.querySelector("[data-replay]"));
  const main = document.querySelector("main"), header = main.querySelector("header");
  while (header.nextSibling) header.nextSibling.remove();
  main.append(...all("main > header ~ *", page));
  if (document.querySelector("[data-wait]")) wait(null);
}

document.addEventListener("input", ({ target }) => {
  hasTyped = true;
  if (target.form?.dataset.keep) keep(target.form);
});

document.addEventListener("change", ({ target }) => {
  if (target.name === "product" && document.querySelector("[data-unit-shown]")) chooseProduct(target);
  if (target.matches("[data-submit]")) target.form.requestSubmit();
  else if (target.form?.matches("[data-follow]") && target.name !== "sure") { hasTyped = false; follow(target.form); }
});

document.addEventListener("click", ({ target }) => {
  if (target.dataset.step) step(target);
  if (target.matches("[data-print]")) print();
  if (target.matches("[data-discard]")) { stored.write(target.form, null); location.replace(location.pathname); }
});

// In a count, Enter goes on to the next field.
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches(".entries input")) return;
  const inputs = all(".entries input, .sticky button");
  event.preventDefault();
  inputs[inputs.indexOf(event.target) + 1].focus();
});

document.addEventListener("submit", async (event) => {
  const { target: form, submitter } = event;
  if (submitter?.ariaBusy && form.dataset.keep) return event.preventDefault();
  submitter?.setAttribute("aria-busy", "true");
  hasTyped = true;
  if (form.dataset.keep) {
    event.preventDefault();
    sendCount(form);
  } else if (waiting) {
    event.preventDefault();
    await changes;
    const fresh = document.getElementById(form.id);
    const same = all("button", fresh ?? form).find((each) => each.name === submitter?.name && each.value === submitter.value);
    if (!fresh?.querySelector(".error")) fresh?.requestSubmit?.(same);
  }
});

addEventListener("pageshow", () => all("[aria-busy]").forEach((button) => button.removeAttribute("aria-busy")));
all("[data-keep]").forEach(restore);
all("[name=product]:checked, select[name=product]:has([selected])").filter(() => document.querySelector("[data-unit-shown]")).forEach(chooseProduct);
showFault();
if (document.querySelector("[data-wait], [data-replay]")) wait(document.querySelector("[data-replay]"));
for (const opener of all("[data-open]")) {
  history.replaceState(null, "", location.pathname);
  opener.click();
}
