// One view of the arm. Points come in the arm's units; the view's extent is 100 of the picture's.

import { byId, svg } from './dom.js';

const MOST_JOINTS_DRAWN = 40;

class Stage {
  scale = 1;

  constructor(id) {
    this.element = byId(id);
  }

  part(name) {
    return this.element.querySelector(`.${name}`);
  }

  /** Show `extent` to each side of the point (`centre`, 0). */
  frame(extent, centre = 0) {
    this.scale = 100 / extent;
    this.element.setAttribute('viewBox', `${centre * this.scale - 108} -108 216 216`);
  }

  /** Return the point that is under a pointer event. */
  pointOf(event) {
    const point = new DOMPoint(event.clientX, event.clientY);
    const { x, y } = point.matrixTransform(this.element.getScreenCTM().inverse());
    return [x / this.scale, -y / this.scale];
  }

  scaled(points) {
    return points.map(([x, y]) => `${x * this.scale},${y * this.scale}`).join(' ');
  }

  /** Return the `d` of one path through many lines. */
  path(lines) {
    return lines.map((points) => `M${this.scaled(points)}`).join('');
  }

  dot([x, y], attributes) {
    return svg('circle', { cx: x * this.scale, cy: y * this.scale, ...attributes });
  }

  /** Draw arms, each given as its classes and its joint positions. Later ones lie on top. */
  drawArms(arms) {
    const joints = (points) => (points.length > MOST_JOINTS_DRAWN ? [] : points.slice(1));
    const body = (points) => svg('polyline', { class: 'body', points: this.scaled(points) });
    this.part('arms').replaceChildren(
      ...arms.map(([classes, points]) =>
        svg(
          'g',
          { class: `arm ${classes}` },
          ...(classes === 'driven' ? [body(points)] : []),
          svg('polyline', { points: this.scaled(points) }),
          ...joints(points).map((point) => this.dot(point, { r: 1.7 })),
        ),
      ),
    );
  }

  /** Put a part at a point, or hide it if there is none. */
  place(name, point) {
    this.part(name).toggleAttribute('hidden', !point);
    if (point) this.part(name).setAttribute('transform', `translate(${this.scaled([point])})`);
  }

  drawLine(name, points) {
    this.part(name).setAttribute('points', this.scaled(points));
  }
}

/** The arm's plane; of a turret arm, the view from the side. */
export const side = new Stage('stage');
/** The view along a turret's axis. */
export const above = new Stage('above');

/** Draw arms in both views. Each is its classes, and its `points` and those from `above`. */
export function drawArms(arms) {
  // A linkage's first joint is off the plane's origin, and a rail moves it.
  if (arms.length) side.place('base', arms.at(-1)[1].points[0]);
  side.drawArms(arms.map(([classes, pose]) => [classes, pose.points]));
  above.drawArms(arms.filter(([, pose]) => pose.above).map(([classes, pose]) => [classes, pose.above]));
}

export function drawTrail(poses) {
  side.drawLine('trail', poses.map((pose) => pose.points.at(-1)));
  above.drawLine('trail', poses.filter((pose) => pose.above).map((pose) => pose.above.at(-1)));
}
