// The strip of state blocks and the joint angles, on one axis: the radius.

import { byId, degrees, html, short, svg } from './dom.js';

let share = () => 0; // a radius as a percentage of the axis
let goTo = () => {};
let marked = NaN;
let shown = null; // the arm or the ray whose charts are up

/** Say what a click on the strip does with a radius. */
export function onStrip(action) {
  goTo = action;
}

/** Draw the strip and the charts of the paper's pair, which are the same in every direction. */
export function drawRadial(arm) {
  if (shown === arm) return;
  drawAxis(arm, 'Along the radius', arm.min_reach, arm.max_reach);
  const stages = [...arm.path].reverse();
  const leader = ({ state, inner }) => svg('line', { x1: share(arm.marks[state]), x2: share(inner), y2: 100 });
  byId('strip').replaceChildren(
    picture(...stages.filter(({ state }) => state in arm.marks).map(leader)),
    ...stages.map((stage) => mark(stage, arm.marks[stage.state])),
  );
  const lines = (bands) => bands.map((angles, band) => angles.map((angle, i) => [arm.radii[band][i], angle]));
  byId('charts').replaceChildren(
    ...arm.curves.map(({ name, a, b }) => chart({ name, a: lines(a), b: lines(b), limits: [] }, arm.split_bands)),
  );
}

/** Draw the charts of any other pair. They hold only on the line from the base to this target. */
export function drawRay(ray) {
  drawAxis(ray, 'On the line from the base through the target', 0, ray.reach);
  byId('strip').replaceChildren();
  byId('charts').replaceChildren(...ray.curves.map((curve) => chart(curve, [])));
}

export function markPlace(radius, state) {
  marked = radius;
  const at = share(radius);
  byId('place').hidden = !(at >= -0.001 && at <= 100.001);
  byId('place').style.left = `${at}%`;
  byId('radius').textContent = Number.isFinite(radius) ? `radius ${radius.toPrecision(7)}` : '';
  for (const button of byId('strip').children) {
    if (button.dataset.state === state) button.setAttribute('aria-current', 'true');
    else button.removeAttribute('aria-current');
  }
}

function drawAxis(subject, title, low, high) {
  shown = subject;
  share = (radius) => (100 * (radius - low)) / (high - low);
  byId('radial-title').textContent = title;
  byId('scale').replaceChildren(html('span', {}, short(low)), html('span', { id: 'radius' }), html('span', {}, short(high)));
  markPlace(marked, null);
}

const picture = (...parts) =>
  svg('svg', { viewBox: '0 0 100 100', preserveAspectRatio: 'none', 'aria-hidden': true }, ...parts);

function mark({ state, inner, outer, components, vital }, at = inner) {
  const isBlock = inner < outer;
  const width = share(outer) - share(inner);
  const title = `${state}: ${short(inner)}${isBlock ? ` to ${short(outer)}` : ''}`;
  const zone = width > 14 ? state.split('_')[0].toLowerCase() : '';
  const button = html('button', { title, 'aria-label': title, 'data-state': state });
  button.append(isBlock ? zone : state);
  button.classList.add(isBlock ? 'block' : 'transition');
  button.classList.toggle('split', components === 2);
  button.classList.toggle('vital', vital);
  button.style.left = `${share(at)}%`;
  if (isBlock) button.style.width = `${width}%`;
  button.addEventListener('click', () => goTo((inner + outer) / 2));
  return button;
}

/** Chart one joint. Each branch is a list of unbroken lines of [radius, angle]. */
function chart({ name, a, b, limits }, bands) {
  const all = [...[...a, ...b].flat().map(([, angle]) => angle), ...limits];
  const [low, high] = [Math.min(...all), Math.max(...all)];
  const height = (angle) => 92 - (84 * (angle - low)) / (high - low || 1);
  const line = (kind) => (points) =>
    svg('polyline', { class: kind, points: points.map(([r, angle]) => `${share(r)},${height(angle)}`).join(' ') });
  const band = ([inner, outer]) => svg('rect', { x: share(inner), width: share(outer) - share(inner), height: 100 });
  const limit = (angle) => svg('line', { x2: 100, y1: height(angle), y2: height(angle) });
  const range = all.length ? `${Math.round(degrees(low))}° to ${Math.round(degrees(high))}°` : 'no pose';
  return html(
    'div',
    { class: 'chart' },
    html('span', {}, `${name}: ${limits.length === 2 ? 'limits ' : ''}${range}`),
    picture(...bands.map(band), ...limits.map(limit), ...a.map(line('a')), ...b.map(line('b'))),
  );
}
