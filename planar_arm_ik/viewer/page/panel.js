// The info panel: the arm, the state, and the checks that the server computed.

import { byId, say, short } from './dom.js';

function showCheck(id, text, passed) {
  byId(id).textContent = passed === null ? '–' : text;
  byId(id).className = passed === null ? '' : passed ? 'pass' : 'fail';
}

export function showArm(arm) {
  const reach = `${short(arm.min_reach)} to ${short(arm.max_reach)}`;
  say('facts', `Class ${arm.path_class} · ${arm.link_lengths.length} links · reach ${reach}`);
  say('arm-warnings', arm.warnings.join('\n'));
}

export function showSolution({ state, coincide, checks, branches }) {
  say('state', state);
  say('verdict', coincide ? 'One component: A and B coincide' : 'Two components: a branch in each');
  const { tip_error: error, tip_ok: onTarget, found, expected, separated } = checks;
  showCheck('check-tip', error?.toExponential(1), onTarget);
  showCheck('check-count', `${found} (Theorem 1: ${expected})`, found && found === expected);
  showCheck('check-apart', separated ? 'yes' : 'no', separated);
  const outside = Object.entries(branches)
    .filter(([, branch]) => branch.outside.length)
    .map(([name, { outside }]) => `${name.toUpperCase()} is outside the limits of ${outside.join(', ')}`);
  say('limits', outside.join('\n'));
}

export function showNoSolution(state, verdict) {
  say('state', state);
  say('verdict', verdict);
  say('limits', '');
  for (const id of ['check-tip', 'check-count', 'check-apart']) showCheck(id, '', null);
}

/** Copy text, and show it too: the clipboard is not to be had on every origin. */
export async function showExport(text) {
  byId('export').hidden = false;
  byId('export').value = text;
  try {
    await navigator.clipboard.writeText(text);
    say('copied', 'Copied');
  } catch {
    byId('export').select();
    say('copied', 'Press Ctrl+C');
  }
}
