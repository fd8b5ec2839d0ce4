// Mouse, touch and keyboard on the workspace.

import { byId } from './dom.js';
import { pointOf } from './stage.js';

const FINE = 0.02; // the share of a motion that counts while Ctrl is held
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/**
 * Tell `user` what happens: `hover` for a move with no button, `press` for a click, a drag or
 * Enter, `nudge` for an arrow key, and `leave`. It supplies `cursor()` and `reach()`.
 */
export function watchPointer(user) {
  const stage = byId('stage');
  let previous = null;

  function aim(event) {
    const point = pointOf(event);
    const before = previous ?? point;
    previous = point;
    if (!event.ctrlKey) return point;
    return user.cursor().map((value, i) => value + FINE * (point[i] - before[i]));
  }

  stage.addEventListener('pointerdown', (event) => {
    if (event.button !== 0 || !event.isPrimary) return;
    stage.setPointerCapture(event.pointerId);
    user.press(aim(event));
  });
  stage.addEventListener('pointermove', (event) => {
    if (!event.isPrimary) return;
    // Only a drag that began here counts, and not one that passes over from elsewhere.
    const dragging = stage.hasPointerCapture(event.pointerId);
    (dragging ? user.press : user.hover)(aim(event));
  });
  stage.addEventListener('pointerleave', () => {
    previous = null;
    user.leave();
  });
  stage.addEventListener('keydown', (event) => {
    const arrow = ARROWS[event.key];
    if (arrow) {
      const step = 0.01 * user.reach() * (event.shiftKey ? 10 : 1) * (event.ctrlKey ? FINE : 1);
      user.nudge(user.cursor().map((value, i) => value + step * arrow[i]));
    } else if (event.key === 'Enter') {
      user.press(user.cursor());
    } else if (event.key === 's' && !event.ctrlKey && !event.metaKey) {
      byId('switch').click();
    } else {
      return;
    }
    event.preventDefault();
  });
}
