// The WebSocket: it reconnects by itself, and has one request of each kind in flight at most.

const RETRY_MS = 700;
const SILENCE_MS = 8000; // the server speaks every second
// An arm that has been edited since must not overwrite the edit, nor a film play that is outdated.
const SUPERSEDED = ['arm', 'scene', 'move', 'upload', 'path'];

export class Connection {
  #socket;
  #watchdog;
  #inFlight = new Set();
  #newest = new Map();

  constructor(onMessage, onLost) {
    this.onMessage = onMessage;
    this.onLost = onLost;
    this.#open();
  }

  /** Send now, or when the last of this kind is answered. Nothing is kept while offline. */
  request(message) {
    if (this.#socket.readyState !== WebSocket.OPEN) return;
    if (this.#inFlight.has(message.type)) {
      this.#newest.set(message.type, message);
    } else {
      this.#inFlight.add(message.type);
      this.#socket.send(JSON.stringify(message));
    }
  }

  #open() {
    this.#socket = new WebSocket(`ws://${location.host}/ws`);
    this.#socket.onmessage = (event) => this.#receive(JSON.parse(event.data));
    this.#socket.onclose = () => this.#lose();
    this.#expectNews();
  }

  #receive(message) {
    this.#expectNews();
    const next = this.#newest.get(message.answers);
    this.#inFlight.delete(message.answers);
    this.#newest.delete(message.answers);
    if (next) this.request(next);
    if (!(next && SUPERSEDED.includes(message.answers))) this.onMessage(message);
  }

  #expectNews() {
    clearTimeout(this.#watchdog);
    this.#watchdog = setTimeout(() => this.#lose(), SILENCE_MS);
  }

  #lose() {
    clearTimeout(this.#watchdog);
    this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
    this.#inFlight.clear();
    this.#newest.clear();
    this.onLost();
    setTimeout(() => this.#open(), RETRY_MS);
  }
}
