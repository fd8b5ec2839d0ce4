// A path for the tip, drawn with the pointer or dropped as a file, and the ink that the arm leaves.

import { byId, sentence, short } from './dom.js';
import { notify } from './notice.js';
import { above, side } from './stage.js';

const MOST_POINTS = 1000; // the server's bound, at which a request also fits in a message
const STEP = 1; // in the picture's units, between the points that are kept
const PART = 21_000; // bytes of a file in one message
const VIEWS = [[side, 'points'], [above, 'above']];

export class Paths {
  #isDrawing = false;
  #isWaiting = false; // an answer to a path that has since been cleared is dropped
  #file = null; // {bytes, stage, point}, while it is on its way
  #ink = [];

  /** `server` has `upload(part)`, `follow(request, stage, point)`, and `stop()` for the film. */
  constructor(server) {
    this.server = server;
    byId('draw-path').onclick = () => this.#offerPencil(!this.#isDrawing);
    byId('clear-path').onclick = () => this.clear();
    byId('open-path').onclick = () => byId('path-file').click();
    byId('path-file').onchange = async ({ target }) => {
      await this.#open(target.files[0]);
      target.value = ''; // so that the same file can be opened again
    };
    for (const type of ['dragover', 'dragleave', 'drop']) {
      document.addEventListener(type, (event) => this.#onDrag(event));
    }
  }

  /** Return the tool that draws in one view, for `watchPointer`. */
  pencil(stage) {
    return {
      wants: () => this.#isDrawing,
      begin: (point) => this.#begin(stage, point),
      key: (name) => name === 'Escape' && this.#isDrawing && !this.#offerPencil(false),
    };
  }

  clear() {
    [this.#isWaiting, this.#file, this.#ink] = [false, null, []];
    this.server.stop();
    this.#draw('wanted', []);
    this.ink(0);
    byId('clear-path').hidden = true;
    notify('path');
  }

  /** Send the file from a byte on, or ask for it to be followed once it is all there. */
  uploadFrom(offset) {
    if (!this.#file) return;
    const { bytes, stage, point, isStarted } = this.#file;
    if (isStarted && offset >= bytes.length) {
      this.#file = null;
      this.#ask({}, stage, point);
      return;
    }
    const start = isStarted ? offset : 0;
    this.#file.isStarted = true;
    notify('path', `Sending the file… ${Math.round((100 * start) / (bytes.length || 1))}%`);
    this.server.upload({ offset: start, data: btoa(String.fromCharCode(...bytes.subarray(start, start + PART))) });
  }

  /** Show the server's answer, and return whether it is still wanted. */
  show({ lines, ink, duration, seconds, remark, warnings = [] }) {
    if (!this.#isWaiting) return false;
    [this.#isWaiting, this.#ink] = [false, ink];
    this.#draw('wanted', lines);
    const pace = duration > 1.05 * seconds ? `, shown ${Number((duration / seconds).toPrecision(2))} times as fast` : '';
    const said = [`the motion takes ${short(duration)} s${pace}`, remark, ...warnings].filter(Boolean);
    notify('path', `${said.map(sentence).join('. ')}.`);
    return true;
  }

  refuse(message) {
    if (this.#isWaiting || this.#file) notify('path', message, true);
    [this.#isWaiting, this.#file] = [false, null];
  }

  /** Show the ink that a share of the motion leaves. */
  ink(progress) {
    const soFar = ({ shares, points, above: over }) => {
      const count = shares.findLastIndex((share) => share <= progress + 1e-9) + 1;
      return { points: points.slice(0, count), above: over?.slice(0, count) };
    };
    this.#draw('ink', this.#ink.map(soFar).filter((line) => line.points.length));
  }

  #draw(name, lines) {
    for (const [stage, key] of VIEWS) {
      stage.part(name).setAttribute('d', stage.path(lines.map((line) => line[key]).filter(Boolean)));
    }
  }

  #offerPencil(isOn) {
    this.#isDrawing = isOn;
    byId('draw-path').setAttribute('aria-pressed', isOn);
    notify('drawing', isOn ? 'Drag to draw the path. Esc cancels.' : '');
    if (isOn) side.element.focus({ preventScroll: true });
  }

  #begin(stage, first) {
    const key = stage === side ? 'points' : 'above';
    let points = [first];
    this.clear();
    const move = (to) => {
      const [x, y] = points.at(-1);
      if (Math.hypot(to[0] - x, to[1] - y) * stage.scale < STEP) return;
      if (points.length === MOST_POINTS) points = points.filter((_, i) => i % 2 === 0);
      points.push(to);
      this.#draw('wanted', [{ [key]: points }]);
    };
    const end = () => {
      this.#offerPencil(false);
      const rounded = points.map((point) => point.map((value) => Number(value.toPrecision(5))));
      this.#ask({ points: rounded, view: stage === side ? 'side' : 'above' });
    };
    return { move, end };
  }

  #ask(request, stage, point) {
    this.#isWaiting = true;
    byId('clear-path').hidden = false;
    notify('path', 'Planning the motion…');
    this.server.follow(request, stage, point);
  }

  #onDrag(event) {
    if (!event.dataTransfer.types.includes('Files')) return;
    event.preventDefault(); // else the browser leaves the page for the file
    document.body.classList.toggle('dropping', event.type === 'dragover');
    if (event.type !== 'drop') return;
    const stage = [side, above].find(({ element }) => element.contains(event.target));
    this.#open(event.dataTransfer.files[0], stage, stage?.pointOf(event));
  }

  async #open(file, stage, point) {
    if (!file || document.body.classList.contains('offline')) return;
    this.clear();
    try {
      // The server refuses a file that is too large, and needs no more than this to tell.
      this.#file = { bytes: new Uint8Array(await file.slice(0, 2 ** 22).arrayBuffer()), stage, point };
    } catch {
      notify('path', `${file.name} cannot be read; drop an SVG or a CSV file`, true);
    }
    this.uploadFrom(0);
  }
}
