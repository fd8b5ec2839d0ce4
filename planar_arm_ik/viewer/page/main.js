// Wires the page together. It holds no IK: every pose comes from the server.

import { Connection } from './connection.js';
import { byId, say, short } from './dom.js';
import { Editor } from './editor.js';
import * as film from './film.js';
import { notify } from './notice.js';
import { Obstacles } from './obstacles.js';
import * as panel from './panel.js';
import { Paths } from './paths.js';
import { watchPointer } from './pointer.js';
import { drawRadial, drawRay, markPlace, onStrip } from './radial.js';
import { above, drawArms, drawTrail, side } from './stage.js';
import { Target } from './target.js';
import { ToolAngle } from './tool.js';
import { drawFloor, drawMap, drawTurretView, drawWorkspace } from './workspace.js';

const HINTS = {
  local: 'Point to move the target; click or tap to leave it there. Ctrl: fine motion. Arrow keys work too.',
  scene: 'Click or tap a target, and the arm finds a way to it. Drag an obstacle, and it finds another.',
  ros: 'Click, tap or drag to command the arm. Ctrl: fine motion. Arrow keys aim, and Enter sends.',
};

let node = null; // the ROS node's name, in --ros mode
let arm = null;
let solution = null;
let driven = null; // the pose of the arm that moves among the obstacles
let mapped = ''; // what the map that was last asked for depends on
let urlProblem = ''; // shown once the server's own arm has taken the place of a bad one
let branch = 'a'; // the one on top, from which "Switch branch" starts

const connection = new Connection((message) => handlers[message.type]?.(message), () =>
  showLink('lost', 'Disconnected', 'The connection to the server is lost. Trying again…'),
);
const target = new Target();
const obstacles = new Obstacles(sendScene, (hint) => notify('drawing', hint));
const editor = new Editor((request) => connection.request(request), () => obstacles.clear());
// A real arm that has had no target yet must not leap to the cursor when the angle is edited.
const tool = new ToolAngle(() => (!node || solution) && send(target.anchor), () => move());
const paths = new Paths({
  upload: (part) => connection.request({ type: 'upload', ...part }),
  follow(more, stage, point) {
    // A drawing lies on the table, which a turret arm shows from above.
    const place = stage === (arm.turret ? above : side) ? target.placeAt(stage, point) : target.anchor;
    connection.request(about('path', place, more));
  },
  stop() {
    stopFilm();
    draw();
  },
});

const hasScene = () => !node && !obstacles.isEmpty;
const about = (type, place, more) => ({ type, ...place, tool_angle: tool.angle, ...more });

function showLink(kind, label, problem = '') {
  byId('link').className = kind;
  byId('link').textContent = label;
  document.body.classList.toggle('offline', Boolean(problem));
  if (problem) paths.clear();
  notify('link', problem, true);
}

function send(place) {
  if (!arm) return;
  target.aim(place);
  connection.request(about('target', place));
}

/** Show a place. Only a press commands a robot. */
function preview(place) {
  if (!arm) return;
  if (node) target.aim(place);
  else if (!film.isPlaying()) send(place);
}

function press(place) {
  stopFilm();
  obstacles.deselect();
  notify('motion');
  notify('path');
  target.anchor = place;
  send(place);
}

function sendScene() {
  if (node || !arm) return;
  paths.clear();
  connection.request(obstacles.request);
}

/** Ask for the way to the resting target, from a share of the way along the last motion. */
function move(progress = film.shown()) {
  if (!hasScene()) return;
  stopFilm();
  notify('motion', 'Searching for a way…');
  connection.request(about('move', target.anchor, { progress, branch }));
}

function stopFilm() {
  film.stop();
  notify('film');
  drawTrail([]);
}

function draw() {
  const { branches = {}, coincide } = solution ?? {};
  const order = (branch === 'a' ? ['b', 'a'] : ['a', 'b']).filter((name) => name in branches);
  const classes = (name) => (branches[name].blocked ? `${name} ghost` : name);
  const arms = (coincide ? order.slice(-1) : order).map((name) => [classes(name), branches[name]]);
  drawArms(driven ? [['driven', driven], ...arms] : arms);
}

/** Show what an answer and a refusal both tell of the target. */
function showSurroundings({ view, paper, nearest, held_angle: angle }) {
  if (view) {
    // The node may have had its target from somebody else.
    if (node) target.anchor = view.place;
    if (arm.turret) {
      target.complete(view);
      drawTurretView(view);
    }
    if (node || target.isResting) tool.rest(view.side, view.behind);
  }
  side.place('nearest', nearest);
  if (paper === undefined) return;
  document.body.classList.toggle('paper', paper);
  const plane = { ...view.place, tool_angle: angle };
  if (paper) drawRadial(arm);
  else connection.request({ type: 'ray', ...plane });
  const subject = paper ? '' : `${angle} ${view.reversible}`;
  if (subject === mapped) return;
  mapped = subject;
  if (paper) drawMap(null);
  else connection.request({ type: 'map', ...plane });
}

const handlers = {
  hello(message) {
    node = message.ros ? message.node : null;
    byId('editor').disabled = message.ros;
    document.body.classList.toggle('ros', message.ros);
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
    const shape = (subject) => String([subject?.link_lengths, Boolean(subject?.turret)]);
    if (shape(arm) !== shape(message)) target.anchor = message.showcase;
    [arm, driven, mapped] = [message, null, ''];
    editor.show(arm);
    panel.showArm(arm);
    drawWorkspace(arm);
    document.body.classList.toggle('paper', arm.paper);
    if (arm.paper) drawRadial(arm);
    else drawRay({ reach: arm.max_reach, curves: [] });
    handlers.waiting();
    tool.offer(arm.tool_angle_name);
    obstacles.draw();
    say('arm-error', urlProblem);
    urlProblem = '';
    target.aim(target.anchor);
    sendScene();
  },

  waiting() {
    solution = null;
    stopFilm();
    draw();
    markPlace(NaN, null);
    panel.showNoSolution('–', 'Waiting for a target');
    notify('target');
    byId('switch').disabled = true;
  },

  scene({ problem, floor, link_radius: radius }) {
    notify('scene', problem, true);
    notify('motion');
    say('hint', hasScene() ? HINTS.scene : HINTS.local);
    document.body.classList.toggle('driving', hasScene());
    drawFloor(arm.floor, floor);
    side.element.style.setProperty('--body', `${2 * radius * side.scale}px`);
    if (!hasScene()) driven = null;
    send(target.anchor);
    if (!problem) move(0);
  },

  solution(message) {
    if (node && String(solution?.tip) !== String(message.tip)) stopFilm();
    solution = message;
    showSurroundings(message);
    markPlace(message.radius, message.state);
    panel.showSolution(message);
    tool.follow((message.branches[branch] ?? Object.values(message.branches)[0]).tool_angle);
    document.body.classList.remove('refused');
    byId('switch').disabled = message.coincide || (!message.paper && Object.keys(message.branches).length < 2);
    notify('target');
    if (!film.isPlaying()) draw();
  },

  refused(message) {
    const state = message.cause ?? (message.message.includes('unreachable') ? 'UNREACHABLE' : 'REFUSED');
    showSurroundings(message);
    panel.showNoSolution(state, 'No solution');
    markPlace(message.radius ?? NaN, null);
    document.body.classList.add('refused');
    byId('switch').disabled = true;
    notify('target', message.message, true);
  },

  ray(message) {
    if (mapped) drawRay(message);
  },

  map(message) {
    if (mapped) drawMap(message);
  },

  move(message) {
    if (!hasScene()) return;
    notify('motion', message.refusal || message.remark, Boolean(message.refusal));
    const show = (pose) => {
      driven = pose;
      draw();
    };
    if (message.frames.length) film.play(message, show, () => {});
    else show(null);
  },

  switch(message) {
    const { from, to, turn, turn_radius: radius } = message;
    const [first, last] = [from.toUpperCase(), to.toUpperCase()];
    const poses = film.posesOf(message);
    const story = message.folds
      ? [
          `${first} cannot become ${last} here. They meet at radius ${short(radius)}, where the arm lies on one line…`,
          `…so the arm passes through that line, and comes back on branch ${last}.`,
        ]
      : Array(2).fill(`The arm leaves the target on branch ${first}, and comes back to it on ${last}.`);
    const show = (pose, progress) => {
      const isEarly = progress < turn;
      if (hasScene()) driven = pose;
      drawArms([[`${from} ghost`, poses[0]], [`${to} ghost`, poses.at(-1)], [isEarly ? from : to, pose]]);
      markPlace(Math.hypot(...pose.points.at(-1)), null);
      notify('film', story[isEarly ? 0 : 1]);
    };
    notify('motion');
    if (!solution) return;
    film.play(message, show, () => {
      branch = to;
      stopFilm();
      handlers.solution(solution);
    });
  },

  upload: ({ received }) => paths.uploadFrom(received),

  path(message) {
    if (!paths.show(message)) return;
    const show = (pose, progress) => {
      if (hasScene()) driven = pose;
      drawArms([[hasScene() ? 'driven' : 'pen', pose]]);
      paths.ink(progress);
    };
    film.play(message, show, draw);
    drawTrail([]);
  },

  export: ({ text }) => panel.showExport(text),

  error({ message, answers }) {
    if (answers === 'ray' || answers === 'map') return; // the target's own answer says the same
    if (answers === 'path' || answers === 'upload') {
      paths.refuse(message);
    } else if (answers !== 'arm') {
      notify('motion', message, true);
    } else if (arm) {
      say('arm-error', `Not an arm: ${message}`);
    } else {
      urlProblem = `The arm in the URL was not used: ${message}`;
      connection.request({ type: 'arm' });
    }
  },
};

for (const stage of [side, above]) {
  const at = (action) => (point) => action(target.placeAt(stage, point));
  const user = {
    cursor: () => target.cursor(stage),
    hover: at(preview),
    nudge: at((place) => (node ? preview : press)(place)),
    press: at(press),
    release: () => move(),
    leave: () => preview(target.anchor),
  };
  watchPointer(stage, user, [paths.pencil(stage), ...(stage === side ? [tool, obstacles] : [])]);
}

onStrip((radius) => {
  const [x, y] = target.cursor(side);
  const bearing = Math.atan2(y, x);
  (node ? preview : press)(target.placeAt(side, [radius * Math.cos(bearing), radius * Math.sin(bearing)]));
});

byId('switch').onclick = () => {
  target.anchor = solution.view.place;
  connection.request(about('switch', target.anchor, { branch }));
};
byId('copy-yaml').onclick = () => connection.request({ type: 'export', format: 'yaml' });
byId('copy-urdf').onclick = () => connection.request({ type: 'export', format: 'urdf' });
