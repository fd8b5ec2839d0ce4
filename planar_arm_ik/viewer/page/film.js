// Plays a motion from the planner.

import { drawTrail } from './stage.js';

let nextFrame = null;
let progress = 1;

export const isPlaying = () => nextFrame !== null;
/** How much of the last film has been shown, from 0 to 1. */
export const shown = () => progress;

export function stop() {
  cancelAnimationFrame(nextFrame);
  nextFrame = null;
}

/** Return a film's poses: each has `points` and, for a turret arm, those from `above`. */
export const posesOf = ({ frames, above }) => frames.map((points, i) => ({ points, above: above?.[i] }));

/** Call `draw` with each pose in its time, and the progress, and then call `done`. */
export function play(film, draw, done) {
  const poses = posesOf(film);
  const began = performance.now();
  stop();
  drawTrail(poses);

  function show() {
    progress = film.seconds ? Math.min((performance.now() - began) / (1000 * film.seconds), 1) : 1;
    nextFrame = progress < 1 ? requestAnimationFrame(show) : null;
    draw(poses[Math.round(progress * (poses.length - 1))], progress);
    if (progress === 1) done();
  }
  show();
}
