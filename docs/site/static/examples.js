// The buttons of each example: Run, Edit, Stop and Reset.
//
// An example sees what the earlier ones of its group left behind, such as a generator's state. So
// that it gives the same digits every time, it always runs straight after them. If the interpreter
// has run anything else, it starts afresh.
import { pictureAddress, python, Stopped } from "./python.js";

// For each Python, the examples that it has run since its last fresh start, with their code.
const histories = new WeakMap();

const INVITATION = "Try it: the examples run in your browser, and you can change them.";
const HOW_TO_RUN = "Change the code, and then press Run or Ctrl+Enter.";

export function connectExamples(elements) {
  const examples = [];
  for (const element of elements) {
    const earlier = examples.filter((example) => example.group === element.dataset.group);
    examples.push(new Example(element, earlier));
  }
  if (examples.length) examples[0].status.textContent = INVITATION;
}

function add(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

class Example {
  #running = null; // the promise of a run that has not ended

  constructor(element, earlier) {
    this.element = element;
    this.earlier = earlier;
    this.group = element.dataset.group;
    this.original = element.dataset.code;
    this.listing = element.firstElementChild;

    this.editor = add(element, "textarea", { hidden: true, spellcheck: false, wrap: "off" });
    this.editor.value = this.original;
    this.editor.setAttribute("autocapitalize", "off");
    this.editor.setAttribute("aria-label", "The example's code. Control and Enter runs it.");
    this.editor.oninput = () => this.#fitEditor();
    this.editor.onkeydown = (event) => {
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
        event.preventDefault();
        this.run();
      }
    };

    const buttons = add(element, "div", { className: "buttons" });
    const button = (textContent, onclick) => add(buttons, "button", { textContent, onclick });
    this.runButton = button("Run", () => this.run());
    button("Edit", () => this.edit());
    button("Reset", () => this.reset());
    this.stopButton = button("Stop", () => python().stop());
    this.stopButton.hidden = true;
    this.status = add(buttons, "span", { className: "status" });
    this.status.setAttribute("role", "status");
    this.output = add(element, "div", { className: "output" });
  }

  get code() {
    return this.editor.value;
  }

  edit() {
    this.listing.hidden = true;
    this.editor.hidden = false;
    this.#fitEditor();
    this.editor.setSelectionRange(0, 0);
    this.editor.focus();
    if (!this.#running) this.status.textContent = HOW_TO_RUN;
  }

  async reset() {
    if (this.#running) {
      python().stop();
      await this.#running;
    }
    this.editor.value = this.original;
    this.editor.hidden = true;
    this.listing.hidden = false;
    this.output.replaceChildren();
    this.status.textContent = "";
    delete this.element.dataset.state;
  }

  run() {
    this.#running ??= this.#runAndReport().finally(() => (this.#running = null));
  }

  async #runAndReport() {
    const interpreter = python();
    this.output.replaceChildren();
    this.stopButton.hidden = false;
    try {
      await interpreter.inTurn(
        () => this.#runAfterEarlier(interpreter),
        (text) => this.#setState("busy", text),
      );
      this.#setState("done", this.output.hasChildNodes() ? "Done." : "Done, with no output.");
    } catch (error) {
      this.#setState(error instanceof Stopped ? "stopped" : "failed", error.message);
    }
    if (document.activeElement === this.stopButton) this.runButton.focus();
    this.stopButton.hidden = true;
  }

  async #runAfterEarlier(interpreter) {
    let history = histories.get(interpreter);
    const isStillWanted = ({ example, code }, i) =>
      example === this.earlier[i] && code === example.code;
    if (!history?.every(isStillWanted) || this.earlier.length === 0) {
      await interpreter.ask("restart", { module: this.element.dataset.module });
      history = [];
      histories.set(interpreter, history);
    }
    for (const example of [...this.earlier.slice(history.length), this]) {
      const progress = `Running earlier examples: ${history.length + 1} of ${this.earlier.length}…`;
      this.#setState("busy", example === this ? "Running…" : progress);
      history.push({ example, code: example.code });
      // An earlier example shows its output only if it was edited, for then it may have failed.
      await example.#execute(interpreter, example === this || example.code !== example.original);
    }
  }

  #execute(interpreter, isShown) {
    const details = { code: this.code, kind: this.element.dataset.kind };
    if (!isShown) return interpreter.ask("example", details);
    this.output.replaceChildren();
    return interpreter.ask("example", details, (kind, text) => this.#show(kind, text));
  }

  /** Add to the output. It is never read as HTML. */
  #show(kind, text) {
    const last = this.output.lastElementChild;
    if (kind === "picture") {
      add(this.output, "img", { src: pictureAddress(text), alt: "The picture that the code drew" });
    } else if (last?.className === kind) {
      last.firstChild.appendData(text);
    } else {
      add(this.output, "pre", { className: kind, tabIndex: 0 }).append(text);
    }
  }

  #setState(state, text) {
    this.element.dataset.state = state;
    this.status.textContent = text;
  }

  #fitEditor() {
    this.editor.rows = this.code.split("\n").length + 1;
  }
}
