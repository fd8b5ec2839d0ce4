// The info panel: the arm, the state, and the checks that the server computed.

import { byId, html, say, short } from './dom.js';

const upper = (name) => name.toUpperCase();

/** Show rows of [label, text, passed]. A check that could not be made, `null`, gets a dash. */
function showChecks(rows) {
  const mark = (passed) => ({ true: 'pass', false: 'fail' })[passed] ?? '';
  byId('checks').replaceChildren(
    ...rows.flatMap(([label, text, passed]) => [
      html('dt', {}, label),
      html('dd', { class: mark(passed) }, passed === null ? '–' : text),
    ]),
  );
}

export function showArm(arm) {
  const kind = arm.turret ? 'Turret' : `Class ${arm.path_class}`;
  const reach = arm.workspace.reach.map(short).join(' to ');
  say('facts', `${kind} · ${arm.link_lengths.length} links · reach ${reach}`);
  say('arm-warnings', [...arm.warnings, arm.advice].filter(Boolean).join('\n'));
}

export function showSolution(solution) {
  const { checks, branches, jumped } = solution;
  const rows = [['Tip error', checks.tip_error?.toExponential(1), checks.tip_ok]];
  if ('angle_ok' in checks) rows.push(['Tool angle error', checks.angle_error.toExponential(1), checks.angle_ok]);
  showChecks([...rows, ...(solution.paper ? paperRows(solution) : otherRows(solution))]);
  const notes = Object.entries(branches).flatMap(([name, { outside, blocked }]) => [
    ...(outside.length ? [`${upper(name)} is outside the limits of ${outside.join(', ')}`] : []),
    ...(blocked ? [`${upper(name)} is in collision`] : []),
  ]);
  if (jumped.length) notes.push(`${jumped.map(upper).join(' and ')} jumped at a seam on the way here`);
  if (solution.remark) notes.push(solution.remark);
  say('limits', notes.join('\n'));
}

function paperRows({ state, coincide, checks: { found, expected, separated } }) {
  say('state', state);
  say('verdict', coincide ? 'One component: A and B coincide' : 'Two components: a branch in each');
  return [
    ['Configurations', `${found} (Theorem 1: ${expected})`, found && found === expected],
    ['Different components', separated ? 'yes' : 'no', separated],
  ];
}

/** Theorem 1 counts the poses of an arm with no limits and a free tool, so it is left out here. */
function otherRows({ state, coincide, checks, branches }) {
  const [missing] = ['a', 'b'].filter((name) => !(name in branches));
  if (missing) {
    say('state', `${missing === 'a' ? 'B' : 'A'} ONLY`);
    say('verdict', `Branch ${upper(missing)} has no allowed pose here`);
  } else {
    say('state', coincide ? 'ONE POSE' : 'TWO POSES');
    say('verdict', coincide ? 'A and B coincide' : 'A and B each have a pose');
  }
  return [
    ['Within the limits', checks.within ? 'yes' : 'no', checks.within],
    ['State block, without limits', state, undefined],
  ];
}

export function showNoSolution(state, verdict) {
  say('state', state);
  say('verdict', verdict);
  say('limits', '');
  const labels = [...byId('checks').querySelectorAll('dt')].map((term) => term.textContent);
  showChecks(labels.map((label) => [label, '', null]));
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
