// Plays the planner's motion from one branch to the other.

import { short } from './dom.js';
import { markPlace } from './radial.js';
import { drawArms, drawTrail } from './stage.js';

let nextFrame = null;

export const isPlaying = () => nextFrame !== null;

export function stop() {
  cancelAnimationFrame(nextFrame);
  nextFrame = null;
  drawTrail([]);
}

/** Play a film, telling `narrate` what is going on, and then call `done`. */
export function play({ from, to, frames, seconds, turn, turn_radius: radius }, narrate, done) {
  const [first, last] = [from.toUpperCase(), to.toUpperCase()];
  const began = performance.now();
  stop();
  drawTrail(frames.map((points) => points.at(-1)));

  function show() {
    const progress = (performance.now() - began) / (1000 * seconds);
    if (!(progress < 1)) {
      stop();
      done();
      return;
    }
    const points = frames[Math.round(progress * (frames.length - 1))];
    const branch = progress < turn ? from : to;
    drawArms([[`${from} ghost`, frames[0]], [`${to} ghost`, frames.at(-1)], [branch, points]]);
    markPlace(Math.hypot(...points.at(-1)), null);
    narrate(
      progress < turn
        ? `${first} cannot become ${last} here. They meet at radius ${short(radius)}, where the arm lies on one line…`
        : `…so the arm passes through that line, and comes back on branch ${last}.`,
    );
    nextFrame = requestAnimationFrame(show);
  }
  show();
}
