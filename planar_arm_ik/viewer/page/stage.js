// Draws the workspace and the arms. The arm's reach is 100 units of the picture.

import { byId, short, svg } from './dom.js';

const MOST_JOINTS_DRAWN = 40;
let scale = 1;

const scaled = (points) => points.map(([x, y]) => `${x * scale},${y * scale}`).join(' ');

/** Return the point of the arm's plane that is under a pointer event. */
export function pointOf(event) {
  const point = new DOMPoint(event.clientX, event.clientY);
  const { x, y } = point.matrixTransform(byId('stage').getScreenCTM().inverse());
  return [x / scale, -y / scale];
}

export function drawWorkspace(arm) {
  scale = 100 / arm.max_reach;
  const band = (inner, outer, kind) =>
    svg('circle', {
      class: `band ${kind}`,
      r: ((inner + outer) / 2) * scale,
      'stroke-width': (outer - inner) * scale,
    });
  const edges = [arm.min_reach, ...arm.vital_radii, arm.max_reach];
  byId('rings').replaceChildren(
    band(arm.min_reach, arm.max_reach, ''),
    ...arm.split_bands.map(([inner, outer]) => band(inner, outer, 'split')),
    ...edges.map((radius) => svg('circle', { class: 'ring', r: radius * scale })),
  );
  byId('ring-labels').replaceChildren(
    ...arm.path
      .filter((stage) => stage.vital && stage.inner > 0)
      .map(({ state, inner }) => svg('text', { y: inner * scale + 1.5 }, `${state} ${short(inner)}`)),
  );
  drawArms([]);
}

/** Draw arms, each given as its classes and its joint positions. Later ones lie on top. */
export function drawArms(arms) {
  const joints = (points) => (points.length > MOST_JOINTS_DRAWN ? [] : points.slice(1));
  byId('arms').replaceChildren(
    ...arms.map(([classes, points]) =>
      svg(
        'g',
        { class: `arm ${classes}` },
        svg('polyline', { points: scaled(points) }),
        ...joints(points).map(([x, y]) => svg('circle', { cx: x * scale, cy: y * scale, r: 1.7 })),
      ),
    ),
  );
}

export function drawCursor(point) {
  byId('cursor').setAttribute('transform', `translate(${scaled([point])})`);
}

export function drawTrail(points) {
  byId('trail').setAttribute('points', scaled(points));
}
