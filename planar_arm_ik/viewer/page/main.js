// Wires the page together. It holds no IK: every pose comes from the server.

import { Connection } from './connection.js';
import { byId, say, sentence } from './dom.js';
import { Editor } from './editor.js';
import * as film from './film.js';
import * as panel from './panel.js';
import { watchPointer } from './pointer.js';
import { drawRadial, markPlace } from './radial.js';
import { drawArms, drawCursor, drawWorkspace } from './stage.js';

const HINTS = {
  local: 'Point to move the target; click or tap to leave it there. Ctrl: fine motion. Arrow keys work too.',
  ros: 'Click, tap or drag to command the arm. Ctrl: fine motion. Arrow keys aim, and Enter sends.',
};

let node = null; // the ROS node's name, in --ros mode
let arm = null;
let solution = null;
let cursor = [0, 0];
let anchor = null; // where the target rests while the pointer is elsewhere
let urlProblem = ''; // shown once the server's own arm has taken the place of a bad one
let branch = 'a'; // the one on top, from which "Switch branch" starts

const connection = new Connection((message) => handlers[message.type]?.(message), () =>
  showLink('lost', 'Disconnected', 'The connection to the server is lost. Trying again…'),
);
const editor = new Editor((request) => connection.request(request));

function notify(text, isBad = false) {
  if (byId('notice').textContent !== text) say('notice', text);
  byId('notice').classList.toggle('bad', isBad);
}

function showLink(kind, label, problem = '') {
  byId('link').className = kind;
  byId('link').textContent = label;
  document.body.classList.toggle('offline', Boolean(problem));
  if (problem) film.stop();
  notify(problem, true);
}

function aim(point) {
  cursor = point;
  drawCursor(point);
}

function send(point) {
  if (!arm) return;
  film.stop();
  aim(point);
  connection.request({ type: 'target', x: point[0], y: point[1] });
}

function press(point) {
  anchor = point;
  send(point);
}

function goToRadius(radius) {
  const bearing = Math.atan2(cursor[1], cursor[0]);
  const point = [radius * Math.cos(bearing), radius * Math.sin(bearing)];
  (node ? aim : press)(point); // only the workspace itself commands a robot
}

/** Return a target that shows both branches, if the arm has such a place. */
function showcase() {
  const [inner, outer] = arm.split_bands.at(-1) ?? [arm.min_reach, arm.max_reach];
  const radius = inner + 0.7 * (outer - inner);
  return [radius * Math.cos(0.5), radius * Math.sin(0.5)];
}

function draw() {
  const { branches, coincide } = solution;
  const order = (branch === 'a' ? ['b', 'a'] : ['a', 'b']).filter((name) => name in branches);
  drawArms((coincide ? order.slice(-1) : order).map((name) => [name, branches[name].points]));
  markPlace(solution.radius, solution.state);
  panel.showSolution(solution);
  byId('stage').classList.remove('refused');
  byId('switch').disabled = coincide;
  if (!document.body.classList.contains('offline')) notify('');
}

const handlers = {
  hello(message) {
    node = message.ros ? message.node : null;
    byId('editor').disabled = message.ros;
    say('hint', message.ros ? HINTS.ros : HINTS.local);
    say('switch', message.ros ? 'Preview switch' : 'Switch branch');
    editor.offer(message.presets);
    if (node) return;
    showLink('', 'Connected');
    connection.request(Editor.fromUrl());
  },

  node({ connected }) {
    if (connected) showLink('live', `Live: ${node}`);
    else showLink('lost', 'No node', `Waiting for the node ${node}…`);
  },

  arm(message) {
    const isSame = String(arm?.link_lengths) === String(message.link_lengths);
    [arm, solution] = [message, null];
    film.stop();
    editor.show(arm);
    panel.showArm(arm);
    panel.showNoSolution('–', 'Waiting for a target');
    drawWorkspace(arm);
    drawRadial(arm, goToRadius);
    byId('switch').disabled = true;
    say('arm-error', urlProblem);
    urlProblem = '';
    if (!isSame) anchor = showcase();
    (node ? aim : send)(anchor);
  },

  solution(message) {
    const hasMoved = String(solution?.tip) !== String(message.tip);
    solution = message;
    if (hasMoved && node) film.stop();
    if (!film.isPlaying()) draw();
  },

  refused({ message, radius }) {
    panel.showNoSolution(message.includes('unreachable') ? 'UNREACHABLE' : 'REFUSED', 'No solution');
    markPlace(radius ?? NaN, null);
    byId('stage').classList.add('refused');
    byId('switch').disabled = true;
    notify(sentence(message), true);
  },

  switch(message) {
    if (!solution) return;
    film.play(message, notify, () => {
      branch = message.to;
      draw();
    });
  },

  export: ({ text }) => panel.showExport(text),

  error({ message, answers }) {
    if (answers !== 'arm') {
      notify(sentence(message), true);
    } else if (arm) {
      say('arm-error', `Not an arm: ${message}`);
    } else {
      urlProblem = `The arm in the URL was not used: ${message}`;
      connection.request({ type: 'arm' });
    }
  },
};

watchPointer({
  cursor: () => cursor,
  reach: () => arm?.max_reach ?? 1,
  press,
  hover: (point) => (node ? aim(point) : film.isPlaying() || send(point)),
  nudge: (point) => (node ? aim : press)(point),
  leave: () => anchor && (node ? aim(anchor) : film.isPlaying() || send(anchor)),
});

byId('switch').onclick = () => {
  anchor = solution.tip;
  connection.request({ type: 'switch', x: anchor[0], y: anchor[1], branch });
};
byId('copy-yaml').onclick = () => connection.request({ type: 'export', format: 'yaml' });
byId('copy-urdf').onclick = () => connection.request({ type: 'export', format: 'urdf' });
