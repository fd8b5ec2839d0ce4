// Mouse, touch and keyboard on one view.

import { byId } from './dom.js';

const FINE = 0.02; // the share of a motion that counts while Ctrl is held
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/**
 * Tell `user` what happens to the target: `hover` for a move with no button, `press` for a click,
 * a drag or Enter, `release` at their end, `nudge` for an arrow key, and `leave`. It supplies
 * `cursor()`.
 *
 * Each of `tools` is asked first. If it `wants(element)`, the element under the pointer, it gets
 * `begin(point, element)`, which returns what a drag does: `move(point)`, and perhaps `end()`.
 * Its `key(name, step, cursor)` returns whether it has used a key.
 */
export function watchPointer(stage, user, tools = []) {
  const { element } = stage;
  let previous = null;
  let drag = null; // only one that began here counts, and not one that passes over from elsewhere
  let isAiming = false;

  function aim(event) {
    const point = stage.pointOf(event);
    const before = previous ?? point;
    previous = point;
    if (!event.ctrlKey) return point;
    return user.cursor().map((value, i) => value + FINE * (point[i] - before[i]));
  }

  function leave() {
    previous = null;
    if (isAiming) user.leave();
    isAiming = false;
  }

  const toolFor = (event) => tools.find((tool) => tool.wants(event.target));

  element.addEventListener('pointerdown', (event) => {
    if (event.button !== 0 || !event.isPrimary) return;
    const tool = toolFor(event);
    element.setPointerCapture(event.pointerId);
    if (tool) {
      const { move, end } = tool.begin(stage.pointOf(event), event.target);
      drag = { move: (next) => move(stage.pointOf(next)), end };
    } else {
      drag = { move: (next) => user.press(aim(next)), end: user.release };
      drag.move(event);
    }
  });
  element.addEventListener('pointermove', (event) => {
    if (!event.isPrimary) return;
    if (drag) {
      drag.move(event);
    } else if (toolFor(event)) {
      leave();
    } else {
      isAiming = true;
      user.hover(aim(event));
    }
  });
  for (const type of ['pointerup', 'pointercancel']) {
    element.addEventListener(type, (event) => {
      if (!event.isPrimary) return;
      drag?.end?.();
      drag = null;
    });
  }
  element.addEventListener('pointerleave', leave);
  element.addEventListener('keydown', (event) => {
    const size = ((event.shiftKey ? 10 : 1) * (event.ctrlKey ? FINE : 1)) / stage.scale;
    const step = ARROWS[event.key]?.map((direction) => direction * size);
    if (tools.some((tool) => tool.key?.(event.key, step, user.cursor()))) {
      // The tool has used it.
    } else if (step) {
      user.nudge(user.cursor().map((value, i) => value + step[i]));
    } else if (event.key === 'Enter') {
      user.press(user.cursor());
      user.release();
    } else if (event.key === 's' && !event.ctrlKey && !event.metaKey) {
      byId('switch').click();
    } else {
      return;
    }
    event.preventDefault();
  });
}
