// Draw, drag and delete obstacles. A circle is [x, y, radius], and a polygon [x, y, x, y, ...].

import { byId, svg } from './dom.js';
import { side } from './stage.js';
import { query, remember } from './url.js';

// The server's bounds. One more is read from a URL, so that the server refuses it in words.
const MOST_SHAPES = 20;
const MOST_CORNERS = 30;
const NEAR = 4; // in the picture's units: a click this near the first corner closes a polygon
const HINTS = {
  circle: 'Drag from the centre of the circle outwards. Esc cancels.',
  polygon: 'Click each corner, and then the first one again. Esc cancels.',
};

const corners = (numbers) => numbers.flatMap((x, i) => (i % 2 ? [] : [[x, numbers[i + 1]]]));

export class Obstacles {
  #shapes = []; // each {kind, numbers}
  #selected = null;
  #drawing = null; // the shape that is being drawn

  /** `onChange` is called after each edit, and `onHint` with what to do next, or ''. */
  constructor(onChange, onHint) {
    [this.onChange, this.onHint] = [onChange, onHint];
    const given = query();
    for (const kind of ['circle', 'polygon']) {
      const read = (text) => text.split(',', 2 * MOST_CORNERS + 2).map((word) => Number(word || NaN));
      this.#shapes.push(...given.getAll(kind).map((text) => ({ kind, numbers: read(text) })));
      byId(`add-${kind}`).onclick = () => this.#start(this.#drawing?.kind === kind ? null : kind);
    }
    this.#shapes.splice(MOST_SHAPES + 1);
    byId('link-radius').value = given.get('link_radius')?.slice(0, 20) ?? '';
    byId('floor').value = given.get('floor')?.slice(0, 20) ?? '';
    byId('self-collision').checked = given.get('self_collision') === 'true';
    for (const id of ['link-radius', 'floor', 'self-collision']) byId(id).onchange = () => this.#changed();
    byId('delete-shape').onclick = () => this.#delete();
    byId('clear-scene').onclick = () => {
      this.clear();
      this.onChange();
    };
  }

  get request() {
    const of = (kind) => this.#shapes.filter((shape) => shape.kind === kind).map((shape) => shape.numbers);
    return {
      type: 'scene',
      circles: of('circle'),
      polygons: of('polygon'),
      link_radius: byId('link-radius').value.trim(),
      floor: byId('floor').value.trim(),
      self_collision: byId('self-collision').checked,
    };
  }

  get isEmpty() {
    const { floor, self_collision: selfCollision } = this.request;
    return !this.#shapes.length && !floor && !selfCollision;
  }

  clear() {
    this.#shapes = [];
    this.#selected = null;
    byId('link-radius').value = byId('floor').value = '';
    byId('self-collision').checked = false;
    this.#start(null, false);
    this.#remember();
  }

  deselect() {
    if (!this.#selected) return;
    this.#selected = null;
    this.draw();
  }

  wants(element) {
    return Boolean(this.#drawing) || 'shape' in element.dataset;
  }

  begin(point, element) {
    if (this.#drawing?.kind === 'polygon') return this.#addCorner(point);
    if (this.#drawing) return this.#addCircle(point);
    const shape = (this.#selected = this.#shapes[element.dataset.shape]);
    const before = [...shape.numbers];
    const corner = element.dataset.corner;
    const move = (to) => {
      if (corner === undefined) this.#shift(shape, before, [to[0] - point[0], to[1] - point[1]]);
      else if (shape.kind === 'circle') this.#resize(shape, to);
      else shape.numbers.splice(2 * corner, 2, ...this.#rounded(to));
      this.draw();
    };
    this.draw();
    return { move, end: () => String(before) === String(shape.numbers) || this.#changed() };
  }

  key(name, step, cursor) {
    if (name === 'Escape') {
      this.#selected = null;
      this.#start(null);
    } else if (this.#drawing && name === 'Enter') {
      this.begin(cursor).end?.();
    } else if (this.#selected && (name === 'Delete' || name === 'Backspace')) {
      this.#delete();
    } else if (this.#selected && step) {
      this.#shift(this.#selected, this.#selected.numbers, step);
      this.#changed();
    } else {
      return false;
    }
    return true;
  }

  draw() {
    const drawable = (shape) => shape.numbers.every(Number.isFinite) && !(shape.kind === 'circle' && !(shape.numbers[2] > 0));
    const parts = this.#shapes.flatMap((shape, i) => (drawable(shape) ? this.#picture(shape, i) : []));
    const draft = corners(this.#drawing?.numbers ?? []);
    byId('shapes').replaceChildren(
      ...parts,
      svg('polyline', { class: 'draft', points: side.scaled(draft) }),
      ...draft.map((point) => side.dot(point, { class: 'grip', r: 1.6 })),
    );
    for (const kind of ['circle', 'polygon']) {
      byId(`add-${kind}`).setAttribute('aria-pressed', this.#drawing?.kind === kind);
      byId(`add-${kind}`).disabled = this.#shapes.length >= MOST_SHAPES;
    }
    byId('delete-shape').hidden = !this.#selected;
    byId('clear-scene').hidden = this.isEmpty;
  }

  #picture(shape, i) {
    const { kind, numbers } = shape;
    const isSelected = shape === this.#selected;
    const style = { class: `obstacle${isSelected ? ' selected' : ''}`, 'data-shape': i };
    const [x, y, radius] = numbers;
    const points = kind === 'circle' ? [[x + radius, y]] : corners(numbers.slice(0, numbers.length & ~1));
    const body =
      kind === 'circle'
        ? side.dot([x, y], { ...style, r: radius * side.scale })
        : svg('polygon', { ...style, points: side.scaled(points) });
    // The server's refusals name a shape by its kind and its place among its like.
    const number = this.#shapes.filter((other) => other.kind === kind).indexOf(shape) + 1;
    const around = kind === 'circle' ? [[x, y]] : points;
    const middle = [0, 1].map((axis) => around.reduce((sum, point) => sum + point[axis], 0) / (around.length || 1));
    const label = svg('text', { transform: `translate(${side.scaled([middle])}) scale(1 -1)` }, number);
    const grip = (point, corner) => side.dot(point, { class: 'grip', r: 1.6, 'data-shape': i, 'data-corner': corner });
    return [body, label, ...(isSelected ? points.map(grip) : [])];
  }

  #start(kind, focus = true) {
    this.#drawing = kind && { kind, numbers: [] };
    if (kind) this.#selected = null;
    if (focus) side.element.focus({ preventScroll: true });
    this.onHint(HINTS[kind] ?? '');
    this.draw();
  }

  #keep(shape) {
    this.#shapes.push(shape);
    this.#selected = shape;
    this.#start(null);
  }

  #addCircle(centre) {
    const shape = { kind: 'circle', numbers: this.#rounded([...centre, 8 / side.scale]) };
    this.#keep(shape);
    const move = (to) => {
      this.#resize(shape, to);
      this.draw();
    };
    return { move, end: () => this.#changed() };
  }

  #addCorner(point) {
    const { numbers } = this.#drawing;
    const isNear = (corner) => Math.hypot(corner[0] - point[0], corner[1] - point[1]) * side.scale < NEAR;
    const drawn = corners(numbers);
    const isRepeat = drawn.length > 0 && (isNear(drawn[0]) || isNear(drawn.at(-1)));
    if (!isRepeat) numbers.push(...this.#rounded(point));
    if ((isRepeat && drawn.length >= 3) || numbers.length === 2 * MOST_CORNERS) {
      this.#keep(this.#drawing);
      this.#changed();
    }
    this.draw();
    return { move() {} };
  }

  #shift(shape, from, step) {
    const moves = (i) => shape.kind === 'polygon' || i < 2;
    shape.numbers = this.#rounded(from.map((value, i) => (moves(i) ? value + step[i % 2] : value)));
  }

  #resize({ numbers }, [x, y]) {
    [numbers[2]] = this.#rounded([Math.max(Math.hypot(x - numbers[0], y - numbers[1]), 2 / side.scale)]);
  }

  /** Keep what a pointer can tell apart, so that the URL stays short. */
  #rounded(numbers) {
    const digits = Math.min(Math.max(Math.ceil(Math.log10(10 * side.scale)), 0), 100);
    return numbers.map((number) => Number(number.toFixed(digits)));
  }

  #delete() {
    this.#shapes = this.#shapes.filter((shape) => shape !== this.#selected);
    this.#selected = null;
    this.#changed();
  }

  #remember() {
    const { circles, polygons, ...rest } = this.request;
    const given = (name) => [name, rest[name] ? [rest[name]] : []];
    const options = Object.fromEntries(['link_radius', 'self_collision', 'floor'].map(given));
    remember({ circle: circles, polygon: polygons, ...options });
  }

  #changed() {
    this.#remember();
    this.draw();
    this.onChange();
  }
}
