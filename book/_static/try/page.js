// The page "Try it". It knows no model: it passes the form's text to Python, and shows the reply.
// This is no module, so that the examples still work in a page that is opened from a file.
(() => {
  const byId = (id) => document.getElementById(id);
  const all = (selector, within = document) => [...within.querySelectorAll(`.try ${selector}`)];
  const form = byId("try-form");
  const examples = JSON.parse(byId("try-examples").textContent);
  const replies = new Map(); // by the form's state
  const drafts = {}; // by editor
  let python = null; // the module python.js, if the site has the interpreter
  let running = null; // what stops the present work
  let shownModel = null;
  let formAddress = null; // the part after the # that last stood for the form

  // The form and the address

  const filled = () => [...new FormData(form)].filter(([, text]) => text !== "");
  const state = () => new URLSearchParams(filled()).toString();
  const activeBoxes = () => [...form.elements].filter((box) => box.name && box.matches(":enabled"));

  function showChosenFields() {
    for (const group of form.querySelectorAll("fieldset")) {
      const [[name, value]] = Object.entries(group.dataset);
      group.hidden = group.disabled = form.elements[name].value !== value;
    }
  }

  /** Put values in the form, and blank its other boxes. Return those that have no place in it. */
  function fill(values) {
    const left = new Map(values);
    const put = (box) => {
      const text = left.get(box.name);
      const options = box.options && [...box.options];
      const option = options?.find((each) => each.value === text);
      if (options) box.value = (option ?? options.find((each) => each.defaultSelected) ?? box).value;
      else box.value = text ?? "";
      if (box.value === text) left.delete(box.name);
    };
    const choices = [form.elements.model, form.elements.criterion];
    choices.forEach(put);
    showChosenFields();
    activeBoxes().filter((box) => !choices.includes(box)).forEach(put);
    return [...left].map((pair) => pair.join("="));
  }

  function readAddress() {
    const fragment = location.hash.slice(1);
    const example = examples.find(({ name }) => fragment === `example-${name}`);
    if (example || fragment.includes("=")) {
      const left = fill(example ? Object.entries(example.form) : new URLSearchParams(fragment));
      const complaint = `The form has no place for this part of the address: ${left.join(", ")}`;
      byId("try-address").textContent = left.length ? complaint : "";
      showErrors({});
      formAddress = location.hash;
    } else if (formAddress) {
      writeAddress(formAddress); // a link to a heading must not lose the example, or what was typed
    }
    showReply();
  }

  // After the #, the values are never sent to a server.
  function writeAddress(address = `#${state()}`) {
    formAddress = address;
    history.replaceState(null, "", address);
  }

  // The replies

  function showReply() {
    const reply = replies.get(state());
    for (const notice of all(".stale")) notice.hidden = Boolean(reply);
    // An answer to earlier inputs stays for comparison, but not under another model's form.
    byId("try-answer").classList.toggle("old", !reply);
    byId("try-answer").hidden = !reply && shownModel !== form.elements.model.value;
    if (!reply) return;
    shownModel = form.elements.model.value;
    byId("try-answer").innerHTML = reply.answer; // built as a tree, in which text is escaped
    showCommand(reply.command);
    byId("try-note").textContent = reply.note;
    const editor = byId("try-code");
    const isEdited = editor.value !== editor.defaultValue;
    editor.defaultValue = reply.code;
    editor.rows = reply.code.split("\n").length;
    if (!isEdited && editor.dataset.shown !== reply.code) putCode(editor, reply.code);
  }

  /** Show a command as one line, which wraps between its options. */
  function showCommand(command) {
    const options = command.split(/(?<= )(?=-\w )/).filter(Boolean);
    const piece = (textContent) => Object.assign(document.createElement("span"), { textContent });
    byId("try-command").replaceChildren(...options.map(piece));
  }

  /** Show each message under its boxes, and return the first box that one is about. */
  function showErrors(errors) {
    for (const place of form.querySelectorAll("[data-error]")) {
      const boxes = place.id ? [...place.parentNode.querySelectorAll("[name]")] : [{ name: "" }];
      const faulty = boxes.filter((box) => box.name in errors && !place.closest(":disabled"));
      place.textContent = faulty.map((box) => errors[box.name]).join("\n");
      for (const box of place.id ? boxes : []) box.setAttribute("aria-invalid", faulty.includes(box));
    }
    return form.querySelector("[aria-invalid=true]");
  }

  // The editors

  /** Read or write what this browser keeps of an editor: its `code`, and what was `discarded`. */
  function draft(editor, value) {
    const key = `${location.pathname} ${editor.id}`;
    try {
      // Each tab has its own draft, and a new tab starts from the latest.
      drafts[editor.id] ??= JSON.parse(sessionStorage.getItem(key) ?? localStorage.getItem(key));
      sessionStorage.setItem(key, JSON.stringify(value ?? drafts[editor.id]));
      if (value) localStorage.setItem(key, JSON.stringify(value));
    } catch {
      // A browser may forbid storage. The draft then lasts as long as the page.
    }
    if (value) drafts[editor.id] = value;
    return drafts[editor.id] ?? {};
  }

  /** Put code in an editor, and take away the results of the code before. */
  function putCode(editor, code) {
    if (editor.value !== code) {
      editor.value = code;
      editor.form.querySelector(".error").textContent = ""; // but it stays while the reader mends it
    }
    editor.dataset.shown = code;
    byId(`${editor.id}-output`).textContent = byId(`${editor.id}-answer`).textContent = "";
    if (!running) editor.form.querySelector("[role=status]").textContent = "";
    const isEdited = code !== editor.defaultValue;
    const button = editor.form.querySelector(".discard");
    button.textContent = isEdited ? "Discard my edits" : "Undo discard";
    button.hidden = !isEdited && !draft(editor).discarded;
    if (editor.id === "try-code") byId("try-code-own").hidden = !isEdited;
  }

  function discardOrUndo(editor) {
    const isEdited = editor.value !== editor.defaultValue;
    const kept = isEdited ? { discarded: editor.value } : { code: draft(editor).discarded };
    putCode(editor, draft(editor, kept).code ?? editor.defaultValue);
  }

  // Asking Python

  function labelButtons() {
    const size = python.isFetched() ? "" : ` (downloads ${(python.size / 1e6).toFixed(1)} MB)`;
    for (const label of all(".size")) label.textContent = size;
    for (const button of all("[type=submit]")) button.disabled = Boolean(running);
  }

  /** Ask Python, with progress and a way to stop it in `panel`. Return nothing if no reply came. */
  async function ask(panel, message, print) {
    const [start, stop, bar, status, failure] = [
      "[type=submit]", ".stop", "progress", "[role=status]", "[data-error='']",
    ].map((selector) => panel.querySelector(selector));
    const report = (stage, share) => {
      if (status.textContent !== stage) status.textContent = stage;
      if (share === undefined) bar.removeAttribute("value");
      else bar.value = share;
    };
    running = new AbortController();
    stop.hidden = bar.hidden = false;
    failure.textContent = "";
    if (document.activeElement === start) stop.focus();
    labelButtons();
    try {
      const reply = await python.ask(message, { signal: running.signal, report, print });
      report(reply.errors || reply.error ? "That did not work; see the message." : "Done.");
      return reply;
    } catch (error) {
      report(running.signal.aborted ? "Stopped." : "");
      if (!running.signal.aborted) failure.textContent = error.message;
      return undefined;
    } finally {
      running = null;
      labelButtons();
      if (document.activeElement === stop) start.focus({ preventScroll: true });
      stop.hidden = bar.hidden = true;
    }
  }

  async function solve() {
    const [asked, values] = [state(), Object.fromEntries(filled())];
    const ofModel = examples.filter((example) => example.form.model === values.model);
    writeAddress();
    showErrors({});
    const reply = await ask(form, { form: values, notebook: ofModel[0]?.notebook });
    if (reply?.answer) replies.set(asked, reply);
    showReply();
    if (asked !== state()) return; // the reader has typed on
    if (reply?.errors) showErrors(reply.errors)?.focus();
    else if (reply && form.contains(document.activeElement)) {
      byId("try-answer").firstChild.firstChild.scrollIntoView({ block: "nearest" });
    }
  }

  async function run(panel) {
    const editor = panel.querySelector("textarea");
    const [output, answer] = [byId(`${editor.id}-output`), byId(`${editor.id}-answer`)];
    output.textContent = answer.textContent = "";
    const code = editor.value;
    const print = (text) => editor.value === code && output.append(text);
    const reply = await ask(panel, { code }, print);
    if (reply?.error) panel.querySelector(".error").textContent = reply.error;
    if (editor.value !== code) return; // the reader has typed on
    answer.innerHTML = reply?.answer ?? "";
    if (reply?.hint && !output.textContent) output.textContent = reply.hint;
  }

  // Starting

  for (const panel of all("form")) {
    panel.addEventListener("submit", (event) => {
      event.preventDefault();
      if (panel === form) solve();
      else run(panel);
    });
    panel.querySelector(".stop").addEventListener("click", () => running?.abort());
  }
  for (const editor of all("textarea")) {
    editor.form.querySelector(".discard").addEventListener("click", () => discardOrUndo(editor));
    editor.addEventListener("input", () => {
      const code = editor.value === editor.defaultValue ? undefined : editor.value;
      draft(editor, { ...draft(editor), code });
      putCode(editor, editor.value);
    });
  }
  form.addEventListener("input", (event) => {
    if (event.target === form.elements.model) showErrors({});
    showChosenFields();
    writeAddress();
    showReply();
  });
  form.addEventListener("keydown", (event) => {
    // Enter in a box starts no download unseen: it leads to the button that states the size.
    if (event.key === "Enter" && event.target.matches("input") && python && !python.isFetched()) {
      event.preventDefault();
      form.querySelector("[type=submit]").focus();
    }
  });
  addEventListener("hashchange", readAddress);

  for (const example of examples.toReversed()) {
    fill(Object.entries(example.form));
    replies.set(state(), example.reply);
  }
  form.reset();
  showChosenFields();
  readAddress();
  for (const editor of all("textarea")) putCode(editor, draft(editor).code ?? editor.defaultValue);

  const loading = location.protocol === "file:" ? Promise.reject() : import("./python.js");
  loading.catch(() => null).then((module) => {
    python = module?.size ? module : null;
    byId("try-no-python").hidden = Boolean(python);
    if (python) labelButtons();
    else for (const status of all("[role=status]")) status.textContent = "Needs ./run serve.";
  });
})();
