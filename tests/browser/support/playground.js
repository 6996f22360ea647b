// The page as a student uses it.

/** @typedef {import("playwright-core").Page} Page */
/** @typedef {{call: string, source?: string, text: string, ms: number}} EngineCall */

/** Long enough for Dafny on a busy machine. Nothing waits this long when all is well. */
const PATIENCE_MS = 180_000;

/** Runs in the page. It reports breaches of the policy, and keeps the engine's answers. */
function instrument() {
  addEventListener("securitypolicyviolation", (event) => {
    reportError(new Error(`The policy blocked ${event.blockedURI} (${event.violatedDirective})`));
  });
  /** @type {EngineCall[]} */
  const calls = [];
  Reflect.set(window, "engineCalls", calls);
  window.Worker = class extends Worker {
    /** @param {{call: string}} request */
    postMessage(request) {
      const [started, listening] = [performance.now(), new AbortController()];
      /** @param {MessageEvent} event */
      const record = ({ data }) => {
        if (data.kind === "progress") return;
        calls.push({ ...request, ...data, ms: performance.now() - started });
        listening.abort();
      };
      if (request.call) this.addEventListener("message", record, { signal: listening.signal });
      super.postMessage(request);
    }
  };
}

export class Playground {
  /** Uncaught exceptions and breaches of the Content-Security-Policy. @type {string[]} */
  errors = [];

  /** @param {Page} page */
  constructor(page) {
    this.page = page;
    this.editor = page.getByRole("textbox", { name: "Dafny program" });
    this.headline = page.locator(".headline");
    page.on("pageerror", (error) => this.errors.push(error.stack ?? error.message));
  }

  /**
   * Opens an address in a new browser profile.
   * @param {import("playwright-core").Browser} browser
   * @param {string} url
   * @param {import("playwright-core").BrowserContextOptions} options
   */
  static async open(browser, url, options = {}) {
    const context = await browser.newContext({
      viewport: { width: 1366, height: 768 },
      ...options,
    });
    context.setDefaultTimeout(Number(process.env.PATIENCE_MS ?? PATIENCE_MS));
    await context.addInitScript(instrument);
    const playground = new Playground(await context.newPage());
    await playground.page.goto(url);
    await playground.loaded();
    return playground;
  }

  async loaded() {
    const ready = this.headline.filter({ hasNotText: /^(Looking|Loading)/ });
    await ready.or(this.page.locator(".class-page")).waitFor();
  }

  /** @param {string | RegExp} name */
  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  /** Waits until an element with this text is visible. @param {string | RegExp} text */
  async sees(text, within = "body") {
    await this.page.locator(within).getByText(text).filter({ visible: true }).first().waitFor();
  }

  /** @param {string | RegExp} summary */
  async unfold(summary) {
    await this.page.locator("summary", { hasText: summary }).first().click();
  }

  /** Replaces the text as a paste does. @param {string} text */
  async paste(text) {
    await this.editor.focus();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.editor.evaluate((editor, pasted) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", pasted);
      editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    }, text);
  }

  /** Pastes a text, and waits for its listing. @param {string} text */
  async write(text) {
    await this.paste(text);
    return this.engineCall("list", text);
  }

  /** The lines in view, without the labels that the page adds to them. */
  text() {
    return this.editor.evaluate((editor) => {
      const copy = /** @type {Element} */ (editor.cloneNode(true));
      copy.querySelectorAll(".kill-count, .cm-placeholder").forEach((label) => label.remove());
      return [...copy.children].map((line) => line.textContent).join("\n");
    });
  }

  /**
   * Waits for the engine's answer to a call about a text.
   * @param {string} call
   * @param {string} source
   * @returns {Promise<EngineCall>}
   */
  async engineCall(call, source) {
    /** @param {string[]} wanted */
    const find = ([call, source]) => {
      /** @type {EngineCall[]} */
      const calls = Reflect.get(window, "engineCalls");
      return calls.findLast((made) => made.call === call && made.source === source);
    };
    const found = await this.page.waitForFunction(find, [call, source]);
    return /** @type {EngineCall} */ (await found.jsonValue());
  }

  /** Presses Run, and gives the server's id for the run. */
  async start() {
    const created = this.page.waitForResponse("**/api/runs");
    await this.button("Run").click();
    return /** @type {string} */ ((await (await created).json()).id);
  }

  /** Waits for the end of a run, and gives its headline. */
  async finished() {
    await this.headline.filter({ hasText: /^(Done|The run could not)/ }).waitFor();
    return this.headline.innerText();
  }

  async run() {
    await this.start();
    return this.finished();
  }

  /** The value of a field of the Share dialog. @param {string} label */
  link(label) {
    return this.page.getByLabel(label, { exact: true }).inputValue();
  }
}
