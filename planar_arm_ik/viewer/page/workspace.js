// What lies behind the arms: where the tip can go, and what the branches do there.

import { byId, degrees, svg } from './dom.js';
import { above, drawArms, side } from './stage.js';

/** Return the `d` of a path that fills sectors, each [inner, outer, start, end]. */
function filling(sectors) {
  const at = (radius, angle) => side.scaled([[radius * Math.cos(angle), radius * Math.sin(angle)]]);
  const arc = (radius, from, to) => {
    const half = (end) => `A${radius * side.scale},${radius * side.scale} 0 0 ${+(to > from)} ${at(radius, end)}`;
    return half((from + to) / 2) + half(to); // one arc cannot be a whole circle
  };
  const sector = ([inner, outer, start, end]) =>
    `M${at(outer, start)}${arc(outer, start, end)}L${at(inner, end)}${arc(inner, end, start)}Z`;
  return sectors.map(sector).join('');
}

export function drawWorkspace(arm) {
  const { turret, workspace } = arm;
  document.body.classList.toggle('turret', Boolean(turret));
  document.body.classList.toggle('upright', Boolean(arm.floor));
  side.frame(turret?.extent ?? arm.max_reach, turret?.axis);
  byId('region').setAttribute('d', filling(workspace.sectors));
  byId('outline').setAttribute('d', side.path(workspace.outline));
  byId('rings').replaceChildren(
    svg('path', { class: 'band', d: filling(workspace.bands) }),
    ...arm.vital_radii.map((r) => svg('circle', { class: 'ring', r: r * side.scale, 'clip-path': 'url(#within)' })),
  );
  byId('ring-labels').replaceChildren(...arm.ring_labels.flatMap(ringLabel));
  side.place('base', [0, 0]);
  side.place('axis', turret && [turret.axis, 0]);
  if (turret) {
    const mirror = `translate(${2 * turret.axis * side.scale}) scale(-1 1)`;
    for (const use of document.querySelectorAll('.reversed')) use.setAttribute('transform', mirror);
    above.frame(turret.extent);
    above.part('reach').setAttribute('d', above.path(turret.reach));
    byId('above-title').textContent = turret.upright ? 'From above' : "Along the turret's axis";
  }
  drawMap(null);
  drawArms([]);
}

function ringLabel({ text, ring, at }) {
  const [[x1, y1], [x2, y2]] = [ring, at].map(([x, y]) => [x * side.scale, -y * side.scale]);
  return [svg('line', { x1, y1, x2, y2 }), svg('text', { x: x2 + 0.8, y: y2 }, text)];
}

/** Shade what is below the floor. At (x, y) of the side view, the height is `z + up · (x, y)`. */
export function drawFloor(slope, floor) {
  const hasFloor = Boolean(slope) && floor !== null;
  side.part('floor').toggleAttribute('hidden', !hasFloor);
  if (!hasFloor) return;
  const turn = degrees(Math.atan2(slope.up[1], slope.up[0])) - 90;
  const level = ((floor - slope.z) / Math.hypot(...slope.up)) * side.scale;
  side.part('floor').setAttribute('transform', `rotate(${turn}) translate(0 ${level})`);
}

/** Draw what changes with a turret arm's target: the reach at its height, and behind the axis. */
export function drawTurretView({ level, reversible }) {
  above.part('level').setAttribute('d', above.path(level));
  document.body.classList.toggle('reversible', reversible);
}

/** Shade where each branch has a pose, and draw the seams; or neither, until the map has come. */
export function drawMap(map) {
  const regions = Object.entries(map?.regions ?? {}).filter(([, loops]) => loops.length);
  const seams = Object.entries(map?.seams ?? {}).filter(([, lines]) => lines.length);
  byId('map').replaceChildren(
    ...regions.map(([name, loops]) => svg('path', { class: `served ${name}`, d: side.path(loops) })),
    ...seams.map(([name, lines]) => svg('path', { class: `seam ${name}`, d: side.path(lines) })),
  );
  const shown = [...regions.map(([name]) => name), ...(seams.length ? ['seam'] : []), map?.too_slow && 'slow'];
  for (const key of document.querySelectorAll('#legend [data-key]')) key.hidden = !shown.includes(key.dataset.key);
}
