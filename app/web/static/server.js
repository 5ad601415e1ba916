// Talking to the server.
import { released } from "./pressing.js";

// A request that has run this long when a newer one comes is given up, which ends its worker.
// A younger one is left to finish, since that is quicker than starting another worker.
const PATIENCE_MS = 1500;

export class NoAnswer extends Error {}

export async function post(name, body, signal) {
  let response;
  try {
    response = await fetch(`/${name}`, { method: "POST", body, signal });
  } catch {
    throw new NoAnswer("kincheck does not answer. Is `kincheck serve` still running, and the file under 50 MB?");
  }
  if (response.ok) return response;
  const refusal = await response.json().catch(() => ({ error: response.statusText }));
  throw new Error(refusal.error);
}

// One kind of request, of which only the latest counts.
export class Channel {
  constructor(name, { done, failed }) {
    Object.assign(this, { name, done, failed, next: null, running: null, wanted: false });
  }

  ask(body) {
    this.cancel();
    this.next = body;
    if (!this.running) this.drain();
  }

  cancel() {
    this.next = null;
    this.wanted = false;
    const running = this.running;
    if (running) setTimeout(() => running.stop.abort(), running.since + PATIENCE_MS - Date.now());
  }

  async drain() {
    while (this.next) {
      const body = this.next;
      const running = { stop: new AbortController(), since: Date.now() };
      Object.assign(this, { next: null, wanted: true, running });
      try {
        const reply = await (await post(this.name, body, running.stop.signal)).json();
        await released();
        if (this.wanted) this.done(reply);
      } catch (error) {
        await released();
        if (this.wanted) this.failed(error.message);
      }
    }
    this.running = null;
  }
}

export async function download(name, body) {
  const response = await post(name, body);
  offer(response.headers.get("Content-Disposition").match(/filename="?([^";]+)/)[1], await response.blob());
}

export function offer(name, blob) {
  const link = document.createElement("a");
  link.download = name;
  link.href = URL.createObjectURL(blob);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
