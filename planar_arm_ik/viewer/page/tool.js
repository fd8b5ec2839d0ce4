// The tool angle: a box to tick, a field, and a handle on the resting target.

import { byId, degrees, radians } from './dom.js';
import { side } from './stage.js';

const NAMES = { yaw: 'Tool yaw', pitch: 'Tool pitch', direction: 'Tool direction' };

export class ToolAngle {
  angle = null; // in radians; null leaves the tool free
  #free = 0; // the angle that the free tool has now
  #point = null;
  #isMirrored = false; // behind a turret's axis, outwards is to the left

  constructor(onChange, onRelease) {
    [this.onChange, this.onRelease] = [onChange, onRelease];
    byId('tool-fixed').onchange = ({ target }) => this.#settle(target.checked ? this.#free : null);
    byId('tool-angle').onchange = ({ target }) => {
      if (Number.isFinite(target.valueAsNumber)) this.#settle(radians(target.valueAsNumber));
    };
  }

  /** Offer the angle by its name. An arm with no joint to spare has none. */
  offer(name) {
    byId('tool').hidden = !name;
    byId('tool-name').textContent = NAMES[name] ?? '';
    if (!name) this.angle = null;
    this.#draw();
  }

  follow(angle) {
    this.#free = radians(Math.round(degrees(angle)));
    if (this.angle === null) this.#draw();
  }

  rest(point, isMirrored) {
    [this.#point, this.#isMirrored] = [point, isMirrored];
    this.#draw();
  }

  wants(element) {
    return element.id === 'tool-handle';
  }

  begin() {
    const move = ([x, y]) => {
      const angle = Math.atan2(y - this.#point[1], (x - this.#point[0]) * (this.#isMirrored ? -1 : 1));
      this.#set(radians(Math.round(degrees(angle))));
    };
    return { move, end: this.onRelease };
  }

  #set(angle) {
    this.angle = angle;
    this.#draw();
    this.onChange();
  }

  #settle(angle) {
    this.#set(angle);
    this.onRelease();
  }

  #draw() {
    const shown = degrees(this.angle ?? this.#free);
    byId('tool-fixed').checked = this.angle !== null;
    if (document.activeElement !== byId('tool-angle')) byId('tool-angle').value = Number(shown.toFixed(3));
    side.place('tool', this.angle === null ? null : this.#point);
    side.part('tool').firstElementChild.setAttribute('transform', `rotate(${this.#isMirrored ? 180 - shown : shown})`);
  }
}
