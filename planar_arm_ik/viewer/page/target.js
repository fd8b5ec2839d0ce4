// Where the target is aimed, and where it rests while the pointer is elsewhere.
//
// A place is {x, y} in the arm's plane. A turret arm's also has `toward`, a point in the view from
// above that the plane passes through. Without `x`, the target is straight over that point.

import { above, side } from './stage.js';

export class Target {
  aimed = null;
  anchor = null;
  #cursors = new Map([[side, [0, 0]], [above, [0, 0]]]);

  get isResting() {
    return this.aimed === this.anchor;
  }

  cursor(stage) {
    return this.#cursors.get(stage);
  }

  /** Return the place at a point of one view. What that view cannot show stays as it rests. */
  placeAt(stage, [x, y]) {
    return stage === side ? { x, y, toward: this.anchor?.toward } : { y: this.anchor?.y, toward: [x, y] };
  }

  aim(place) {
    this.aimed = place;
    if ('x' in place) this.#draw(side, [place.x, place.y]);
    else this.#draw(above, place.toward);
  }

  /** Move the cursor of the view that was not aimed in to where the server says that it is. */
  complete(view) {
    if ('x' in this.aimed) this.#draw(above, view.above);
    else this.#draw(side, view.side);
  }

  #draw(stage, point) {
    this.#cursors.set(stage, point);
    stage.place('cursor', point);
  }
}
