// The table of joint limits. It shows degrees; requests and the URL hold radians.

import { byId, degrees, html, radians } from './dom.js';

const MOST_JOINTS = 50; // a longer table would not fit in a request
const OPEN = { lower: '-inf', upper: 'inf' };

const inputs = (side) => [...byId('limit-rows').querySelectorAll(`input.${side}`)];

/** Return the table as it stands. A limit that was not edited keeps its exact value. */
export const readLimits = () => ({
  lower: inputs('lower').map((input) => input.dataset.value),
  upper: inputs('upper').map((input) => input.dataset.value),
});

/** Show the limits. Those of a joint that never moves are kept, but out of sight. */
export function showLimits({ joints, unmoved }, onChange) {
  const table = byId('limit-rows');
  const count = joints.filter((joint) => joint.lower !== null || joint.upper !== null).length;
  byId('limit-count').textContent = count ? `${count} of ${joints.length} joints` : 'none';
  if (table.contains(document.activeElement) && inputs('lower').length === joints.length) return;
  if (joints.length > MOST_JOINTS) {
    table.replaceChildren(html('p', {}, `Limits can be edited for up to ${MOST_JOINTS} joints.`));
    return;
  }
  table.replaceChildren(
    ...joints.map((joint, i) =>
      html(
        'div',
        unmoved.includes(i) ? { hidden: '' } : {},
        html('span', { class: 'name' }, joint.name),
        field(joint, 'lower', onChange),
        html('span', {}, 'to'),
        field(joint, 'upper', onChange),
        html('span', {}, joint.role === 'slides' ? 'm' : '°'),
      ),
    ),
  );
}

function field(joint, side, onChange) {
  const [shown, meant] = joint.role === 'slides' ? [Number, Number] : [degrees, radians];
  const label = `${side === 'lower' ? 'Lower' : 'Upper'} limit of ${joint.name}`;
  const input = html('input', { class: side, maxlength: 20, placeholder: 'none', 'aria-label': label });
  input.value = joint[side] === null ? '' : Number(shown(joint[side]).toPrecision(5));
  input.dataset.value = joint[side] ?? OPEN[side];
  input.oninput = () => {
    const text = input.value.trim();
    // What is no number goes as it is, for the server to refuse.
    input.dataset.value = !text ? OPEN[side] : Number.isNaN(Number(text)) ? text : meant(Number(text));
    onChange();
  };
  return input;
}
