// Sends what is typed to the server, and puts the HTML that comes back in its slots.
// The server has escaped all text in that HTML. Any other text is set as textContent.
import { released } from "./pressing.js";
import { Channel, NoAnswer, download, offer, post } from "./server.js";
import { fetchMotion, forgetMotion } from "./slider.js";
import { bringBack, current, hasPutBy, markEdited, startAnother } from "./work.js";

// Slow work waits for a pause in the typing.
const PAUSE_MS = 350;
const $ = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const editor = $("#editor");
const tableOptions = $("#table-options");
let pause = null;
let table = null;
let turn = Promise.resolve();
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
    if (reply.file) current.lastText = { ...reply.file, edits };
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
    for (const row of all(".row", section)) relabel(row, section.dataset.noun);
  }
  clearTimeout(pause);
  forgetMotion();
  if (formulasFrom !== formulaFields()) forgetFormulas();
  if (table && tableOptions.elements.kind.value !== "sheet") forgetTable("The problem has changed.");
  $("main").setAttribute("aria-busy", true);
  live.ask(fields());
}

function relabel(row, noun) {
  const [name, ...values] = all("input, textarea", row);
  for (const value of values) value.setAttribute("aria-label", `${name.value.trim() || noun}: ${value.name.split(":")[1]}`);
}

function edited() {
  markEdited();
  changed();
}

function typed({ target }) {
  // A problem may choose its assembly in one way only.
  if (target.name === "mechanism.near:value" && target.value.trim()) editor.elements["mechanism.assembly"].value = "";
  if (target.name === "formulas:value") $("[data-unrepair]", target.closest(".row")).hidden = true;
  edited();
}

// Formulas

const formulas = new Channel("formulas", {
  done({ slots }) {
    $("#formula-summary").innerHTML = slots.formulas ?? "";
    all(".judged").forEach((element, index) => (element.innerHTML = slots[`formulas:${index}`] ?? ""));
    for (const scroller of all(".formula .scroll")) showSlip(scroller);
  },
  failed(message) {
    formulasFrom = null;
    say($("#formula-summary"), `The formulas were not judged. ${message}`, "error");
  },
});

// Sideways only, so that the page stays where it is being typed in.
function showSlip(scroller) {
  const slip = $(".marked", scroller)?.getBoundingClientRect();
  if (!slip) return;
  const margin = Math.max(0, (scroller.clientWidth - slip.width) / 2);
  scroller.scrollLeft += slip.left - scroller.getBoundingClientRect().left - margin;
}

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
  $("#undo").hidden = !hasPutBy();
  forgetFormulas();
  changed();
}

// Whatever replaces or saves the editor takes its turn, so that each click counts and the last wins.
function inTurn(work) {
  const done = turn.then(work);
  turn = done.catch(() => {});
  return done;
}

async function editorFrom(name, body) {
  const reply = await (await post(name, body)).json();
  await released();
  return reply;
}

function show(reply) {
  editor.innerHTML = reply.editor;
  if ("text" in reply) editor.elements.text.value = reply.text;
  notify("");
  refresh();
}

async function loadNew(name, body) {
  const reply = await editorFrom(name, body);
  startAnother(editor);
  show(reply);
}

// The same problem in another guise. It is asked for again if it was edited meanwhile.
async function reload(name, more) {
  let before, reply;
  do {
    before = edits;
    reply = await editorFrom(name, fields(more));
  } while (edits !== before);
  const active = document.activeElement;
  const namesakes = () => all("input, textarea", editor).filter((input) => input.name === active.name);
  const place = namesakes().indexOf(active);
  const selection = [active.selectionStart, active.selectionEnd];
  show(reply);
  namesakes()[place]?.focus();
  namesakes()[place]?.setSelectionRange(...selection);
}

const loadExample = (example, blank = "") => inTurn(() => loadNew("example", new URLSearchParams({ example, blank })));

function setFormula(row, text, isUndoable) {
  const input = $("textarea", row);
  Object.assign($("[data-unrepair]", row), { value: input.value, hidden: !isUndoable });
  input.value = text;
  input.focus();
  edited();
}

async function save() {
  const before = edits;
  try {
    await download("save", fields());
    if (edits === before) current.unsaved = false;
    notify("");
  } catch (error) {
    if (!(error instanceof NoAnswer && (editor.elements.text || current.lastText))) throw error;
    saveAlone();
  }
}

function saveAlone() {
  const asTyped = editor.elements.text;
  const file = asTyped ? { text: asTyped.value, edits } : current.lastText;
  offer(file.text.trimStart().startsWith("{") ? "problem.json" : "problem.toml", new Blob([file.text]));
  const what = asTyped ? "the text as it stands" : "the last text that it gave back";
  const lost = file.edits === edits ? "" : " Later changes are not in the file.";
  if (!lost) current.unsaved = false;
  notify(`kincheck does not answer, so ${what} was saved.${lost} ${file.flaw ?? ""}`, "failed");
}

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

function forgetTable(why) {
  tables.cancel();
  $("#table-result").replaceChildren();
  $("#table-note").textContent = `${why} Press “Judge again”.`;
}

function judgeTable() {
  $("#table-note").textContent = `Judging ${table.name}…`;
  $("#table-result").replaceChildren();
  tables.ask(tableFields());
}

async function take(files) {
  const isProblem = (file) => /\.(toml|json)$/i.test(file.name);
  const [problems, others] = [files.filter(isProblem), files.filter((file) => !isProblem(file))];
  if (problems.length > 1 || others.length > 1) throw new Error("Drop one problem file and one table at most.");
  if (problems.length) {
    await inTurn(() => loadNew("open", fields({ file: problems[0] })));
    $("#examples").value = "";
  }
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
  "[data-type]"(button) {
    $("#examples").value = "";
    return loadExample(`types/${button.dataset.type}`, "yes");
  },
  "[data-choice]": (button) => inTurn(() => reload("assembly", { choice: button.dataset.choice }).then(markEdited)),
  "[data-browse]": () => $("#file").click(),
  "#switch": () => inTurn(() => reload("switch")),
  "#notice button": () => notify(""),
  "#undo"() {
    $("#examples").value = "";
    return inTurn(() => (bringBack(editor), refresh()));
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
    edited();
  },
  "[data-remove]"(button) {
    $("[data-add]", button.closest("fieldset")).focus();
    button.closest(".row").remove();
    edited();
  },
  "[data-repair]": (button) => setFormula(button.closest(".row"), button.dataset.repair, true),
  "[data-unrepair]": (button) => setFormula(button.closest(".row"), button.value, false),
  "[data-download=save]": () => inTurn(save),
  async "[data-download]"(button) {
    notify("Making the file…");
    await turn;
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
on(editor, "input", typed);
on(tableOptions.elements.columns, "input", () => forgetTable("The columns have changed."));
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
