// Sends what is typed to the server, and puts the HTML that comes back in its slots.
// The server has escaped all text in that HTML. Any other text is set as textContent.
import { Channel, download, post } from "./server.js";
import { fetchMotion, forgetMotion } from "./slider.js";

// Slow work waits for a pause in the typing.
const PAUSE_MS = 350;
const $ = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const editor = $("#editor");
const tableOptions = $("#table-options");
let pause = null;
let table = null;
let replaced = null;
let edits = 0;
// The fields from which the formulas' verdicts on show were made.
let formulasFrom = null;

function fields(more = {}) {
  const body = new FormData(editor);
  for (const [name, value] of Object.entries(more)) body.set(name, value);
  return body;
}

const tableFields = (more) => fields({ ...Object.fromEntries(new FormData(tableOptions)), file: table, ...more });
const formulaFields = () => JSON.stringify([...fields()].filter(([name]) => !name.startsWith("answers:")));

function notify(text, tone = "") {
  $("#notice span").textContent = text;
  Object.assign($("#notice"), { hidden: !text, className: tone });
}

function say(element, text, className) {
  element.replaceChildren(Object.assign(document.createElement("p"), { textContent: text, className }));
}

// The drawing, and the verdicts on answers

const live = new Channel("live", {
  done(reply) {
    fill(reply);
    if (reply.readable) pause = setTimeout(() => askSlowly(reply.formulas), PAUSE_MS);
    else forgetFormulas();
  },
  failed(message) {
    fill({ slots: {}, invalid: [] });
    say($("#summary"), message, "error");
  },
});

function fill({ slots, invalid }) {
  const choice = document.activeElement.dataset.choice;
  for (const element of all("[data-slot]")) {
    const slot = element.dataset.slot;
    // While a size is half typed, the last drawing stays, faded.
    if (slot === "drawing") element.classList.toggle("stale", !slots.drawing);
    if (!slots[slot] && ["drawing", "names"].includes(slot)) continue;
    if (element.shown !== slots[slot] || slot === "summary") element.innerHTML = slots[slot] ?? "";
    element.shown = slots[slot];
    if (!editor.contains(element)) continue;
    element.id = `said-${slot}`;
    for (const input of all("input, textarea", element.parentElement)) {
      input.setAttribute("aria-invalid", invalid.includes(slot));
      input.setAttribute("aria-describedby", element.id);
    }
    if (invalid.includes(slot)) element.closest("details")?.setAttribute("open", "");
  }
  if (choice !== undefined) $(`[data-choice="${choice}"]`)?.focus();
  $("main").setAttribute("aria-busy", false);
}

function changed() {
  edits += 1;
  for (const section of all("[data-section]")) {
    all(".row > .said", section).forEach((said, index) => (said.dataset.slot = `${section.dataset.section}:${index}`));
  }
  clearTimeout(pause);
  forgetMotion();
  if (formulasFrom !== formulaFields()) forgetFormulas();
  if (table && tableOptions.elements.kind.value !== "sheet") {
    tables.cancel();
    $("#table-result").replaceChildren();
    $("#table-note").textContent = "The problem has changed. Press “Judge again”.";
  }
  $("main").setAttribute("aria-busy", true);
  live.ask(fields());
}

// Formulas

const formulas = new Channel("formulas", {
  done({ slots }) {
    $("#formula-summary").innerHTML = slots.formulas ?? "";
    all(".judged").forEach((element, index) => (element.innerHTML = slots[`formulas:${index}`] ?? ""));
  },
  failed(message) {
    formulasFrom = null;
    say($("#formula-summary"), `The formulas were not judged. ${message}`, "error");
  },
});

function forgetFormulas() {
  formulas.cancel();
  formulasFrom = null;
  for (const element of all(".judged, #formula-summary")) element.replaceChildren();
}

function askSlowly(hasFormulas) {
  fetchMotion(fields());
  if (!hasFormulas || formulasFrom !== null) return;
  formulasFrom = formulaFields();
  say($("#formula-summary"), "Judging the formulas…", "hint");
  formulas.ask(fields());
}

// The editor

function refresh() {
  const type = editor.elements.type?.value;
  for (const card of all("[data-type]")) card.setAttribute("aria-pressed", card.dataset.type === type);
  $("#switch").textContent = type ? "Edit as text" : "Edit as a form";
  $("#undo").hidden = !replaced;
  forgetFormulas();
  changed();
}

// A new problem puts the last one by. The same one in another guise must not lose a later edit.
async function load(name, body, isNew) {
  const before = edits;
  const reply = await (await post(name, body)).json();
  if (!isNew && edits !== before) return;
  if (isNew && editor.children.length) replaced = [...editor.childNodes];
  if (isNew && body.get("example") !== $("#examples").value) $("#examples").value = "";
  editor.innerHTML = reply.editor;
  if ("text" in reply) editor.elements.text.value = reply.text;
  notify("");
  refresh();
}

const loadExample = (example, blank = "") => load("example", new URLSearchParams({ example, blank }), true);

// Files

const tables = new Channel("table", {
  done(reply) {
    tableOptions.elements.kind.value = reply.kind;
    for (const button of all("[data-download=marks]")) button.hidden = reply.kind !== "responses";
    $("#table-note").textContent = "";
    $("#table-result").innerHTML = reply.html;
  },
  failed(message) {
    $("#table-note").textContent = "";
    say($("#table-result"), message, "error");
  },
});

function judgeTable() {
  $("#table-note").textContent = `Judging ${table.name}…`;
  $("#table-result").replaceChildren();
  tables.ask(tableFields());
}

async function take(files) {
  const isProblem = (file) => /\.(toml|json)$/i.test(file.name);
  const [problems, others] = [files.filter(isProblem), files.filter((file) => !isProblem(file))];
  if (problems.length > 1 || others.length > 1) throw new Error("Drop one problem file and one table at most.");
  if (problems.length) await load("open", fields({ file: problems[0] }), true);
  if (!others.length) return;
  table = others[0];
  tableOptions.reset();
  tableOptions.hidden = false;
  $("#table-name").textContent = table.name;
  $("#tables").scrollIntoView();
  judgeTable();
}

// Events

const buttons = {
  "[data-type]": (button) => loadExample(`types/${button.dataset.type}`, "yes"),
  "[data-choice]": (button) => load("assembly", fields({ choice: button.dataset.choice })),
  "[data-browse]": () => $("#file").click(),
  "#switch": () => load("switch", fields()),
  "#notice button": () => notify(""),
  "#undo"() {
    const current = [...editor.childNodes];
    editor.replaceChildren(...replaced);
    replaced = current;
    refresh();
  },
  "[data-add]"(button) {
    const template = $("template", button.parentElement);
    const row = $(".row", template.content).cloneNode(true);
    template.before(row);
    const taken = all("[name='formulas:name']").map((input) => input.value);
    let number = 1;
    while (taken.includes(`eq. ${number}`)) number += 1;
    if ($("textarea", row)) $("input", row).value = `eq. ${number}`;
    ($("textarea", row) ?? $("input", row)).focus();
    changed();
  },
  "[data-remove]"(button) {
    $("[data-add]", button.closest("fieldset")).focus();
    button.closest(".row").remove();
    changed();
  },
  "[data-repair]"(button) {
    const input = $("textarea", button.closest(".row"));
    input.value = button.dataset.repair;
    input.focus();
    changed();
  },
  async "[data-download]"(button) {
    notify("Making the file…");
    const isTable = tableOptions.contains(button);
    await download(button.dataset.download, isTable ? tableFields({ format: button.dataset.format ?? "" }) : fields());
    notify("");
  },
};

async function guarded(work) {
  try {
    await work();
  } catch (error) {
    notify(error.message, "failed");
  }
}

function on(target, type, handle) {
  target.addEventListener(type, (event) => guarded(() => handle(event)));
}

on(document, "click", (event) => {
  const button = event.target.closest("button");
  const selector = Object.keys(buttons).find((own) => button?.matches(own));
  return selector && buttons[selector](button);
});
on(editor, "input", changed);
on(document, "submit", (event) => event.preventDefault());
on(tableOptions, "submit", judgeTable);
on(tableOptions.elements.kind, "change", judgeTable);
on($("#examples"), "change", ({ target }) => target.value && loadExample(target.value));
on($("#file"), "change", ({ target }) => {
  const files = [...target.files];
  target.value = "";
  return take(files);
});
on(document, "dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
on(document, "dragleave", () => document.body.classList.remove("dropping"));
on(document, "drop", (event) => {
  document.body.classList.remove("dropping");
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  return take([...event.dataTransfer.files]);
});
guarded(() => loadExample(document.body.dataset.first));
