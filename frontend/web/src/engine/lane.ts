import type { Reply, Request } from "./protocol";

/** A worker that says nothing for this long is taken to hang. */
const SILENCE_MS = 30_000;

interface Job {
  request: Request;
  progress: ((text: string) => void) | undefined;
  /** With `undefined` when a newer job took this one's place. */
  resolve: (text: string | undefined) => void;
  reject: (error: Error) => void;
}

/** One worker for one kind of job, where only the newest job matters. It replaces a lost worker. */
export class Lane {
  private worker: Worker | undefined;
  private running: Job | undefined;
  private waiting: Job | undefined;
  private watchdog: number | undefined;
  private eviction: number | undefined;

  /** A new job waits at most `patienceMs` for the one before it. */
  constructor(
    private readonly engine: () => Promise<WebAssembly.Module>,
    private readonly patienceMs: number,
  ) {}

  call(request: Request, progress?: (text: string) => void): Promise<string | undefined> {
    return new Promise((resolve, reject) => {
      this.waiting?.resolve(undefined);
      this.waiting = { request, progress, resolve, reject };
      if (this.running) this.eviction ??= window.setTimeout(() => this.evict(), this.patienceMs);
      else void this.advance();
    });
  }

  stop(): void {
    this.waiting?.resolve(undefined);
    this.waiting = undefined;
    if (this.running) this.evict();
  }

  /** Starts the worker if there is none, and gives it the waiting job if there is one. */
  async advance(): Promise<void> {
    try {
      const module = await this.engine();
      this.worker ??= this.spawn(module);
    } catch (error) {
      this.waiting?.reject(new Error(`The engine could not be loaded (${String(error)}).`));
      this.waiting = undefined;
      return;
    }
    if (this.running || !this.waiting) return;
    [this.running, this.waiting] = [this.waiting, undefined];
    this.worker.postMessage(this.running.request);
    this.watch();
  }

  private spawn(module: WebAssembly.Module): Worker {
    const worker = new Worker(new URL(WORKER_FILE, import.meta.url), { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.receive(data);
    worker.onerror = () => this.crash("its worker stopped");
    worker.postMessage(module);
    return worker;
  }

  private receive({ kind, text }: Reply): void {
    if (kind === "crashed") return this.crash(text);
    if (kind === "progress") {
      this.watch();
      return this.running?.progress?.(text);
    }
    if (kind === "done") this.finish()?.resolve(text);
    else this.finish()?.reject(new Error(text));
    void this.advance();
  }

  private watch(): void {
    clearTimeout(this.watchdog);
    this.watchdog = window.setTimeout(() => this.crash("it took too long"), SILENCE_MS);
  }

  private finish(): Job | undefined {
    const job = this.running;
    clearTimeout(this.watchdog);
    clearTimeout(this.eviction);
    this.running = this.eviction = undefined;
    return job;
  }

  private discardWorker(): void {
    if (!this.worker) return;
    this.worker.onmessage = this.worker.onerror = null;
    this.worker.terminate();
    this.worker = undefined;
  }

  private evict(): void {
    this.discardWorker();
    this.finish()?.resolve(undefined);
    void this.advance();
  }

  private crash(cause: string): void {
    this.discardWorker();
    this.finish()?.reject(new Error(`The engine in this browser gave up: ${cause}.`));
    // With no job waiting, a worker that cannot start would be started again without end.
    if (this.waiting) void this.advance();
  }
}
