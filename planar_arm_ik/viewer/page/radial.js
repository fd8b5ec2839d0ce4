// The strip of state blocks and the joint angles, on one axis: the radius.

import { byId, html, short, svg } from './dom.js';

let share = () => 0; // a radius as a percentage of the axis

/** Draw an arm's strip and charts. A click on the strip calls `goTo` with a radius. */
export function drawRadial(arm, goTo) {
  share = (radius) => (100 * (radius - arm.min_reach)) / (arm.max_reach - arm.min_reach);
  byId('strip').replaceChildren(...[...arm.path].reverse().map((stage) => mark(stage, goTo)));
  byId('charts').replaceChildren(...arm.curves.map((curve) => chart(arm, curve)));
  byId('scale').replaceChildren(
    html('span', {}, short(arm.min_reach)),
    html('span', { id: 'radius' }),
    html('span', {}, short(arm.max_reach)),
  );
  markPlace(NaN, null);
}

export function markPlace(radius, state) {
  const at = share(radius);
  byId('place').hidden = !(at >= -0.001 && at <= 100.001);
  byId('place').style.left = `${at}%`;
  byId('radius').textContent = Number.isFinite(radius) ? `radius ${radius.toPrecision(7)}` : '';
  for (const button of byId('strip').children) {
    if (button.dataset.state === state) button.setAttribute('aria-current', 'true');
    else button.removeAttribute('aria-current');
  }
}

function mark({ state, inner, outer, components, vital }, goTo) {
  const isBlock = inner < outer;
  const width = share(outer) - share(inner);
  const title = `${state}: ${short(inner)}${isBlock ? ` to ${short(outer)}` : ''}`;
  const zone = width > 14 ? state.split('_')[0].toLowerCase() : '';
  const button = html('button', { title, 'aria-label': title, 'data-state': state });
  button.append(isBlock ? zone : state);
  button.classList.add(isBlock ? 'block' : 'transition');
  button.classList.toggle('split', components === 2);
  button.classList.toggle('vital', vital);
  button.style.left = `${share(inner)}%`;
  if (isBlock) button.style.width = `${width}%`;
  button.addEventListener('click', () => goTo((inner + outer) / 2));
  return button;
}

function chart(arm, { name, a, b }) {
  const all = [a, b].flat(2);
  const [low, high] = [Math.min(...all), Math.max(...all)];
  const height = (angle) => 92 - (84 * (angle - low)) / (high - low || 1);
  const lines = (branch, kind) =>
    branch.map((angles, band) => {
      const points = angles.map((angle, i) => `${share(arm.radii[band][i])},${height(angle)}`);
      return svg('polyline', { class: kind, points: points.join(' ') });
    });
  const bands = arm.split_bands.map(([inner, outer]) =>
    svg('rect', { x: share(inner), width: share(outer) - share(inner), height: 100 }),
  );
  const degrees = (angle) => `${Math.round((angle * 180) / Math.PI)}°`;
  const label = `${name}: ${degrees(low)} to ${degrees(high)}`;
  const frame = { viewBox: '0 0 100 100', preserveAspectRatio: 'none', 'aria-hidden': true };
  return html(
    'div',
    { class: 'chart' },
    html('span', {}, label),
    svg('svg', frame, ...bands, ...lines(a, 'a'), ...lines(b, 'b')),
  );
}
