// Edits the arm, and keeps it in the URL.

import { byId, html, say } from './dom.js';
import { readLimits, showLimits } from './limits.js';
import { query, remember } from './url.js';

const MOST_LINKS = 1000;
const MOST_DIGITS = 25; // with MOST_LINKS, this keeps a request within the server's limit
const MOST_LIMITS = 100;

export class Editor {
  #presets = [];
  #choice = {}; // what was asked for besides the lengths: a preset, limits, keep_limits
  #isUrdf = false;

  /** `onChange` gets the request for each edit; `onReplace` is called first for another arm. */
  constructor(onChange, onReplace) {
    this.onChange = onChange;
    byId('posture').onchange = byId('mirrored').onchange = () => this.#changed();
    byId('keep-limits').onchange = ({ target }) => this.#changed({ keep_limits: target.checked });
    byId('preset').onchange = ({ target }) => {
      const { lengths, preset } = this.#presets[target.value];
      onReplace();
      this.#choice = {};
      this.#fill(lengths);
      this.#changed({ preset });
    };
  }

  /** Return the request for the arm in the URL. What it leaves out is the server's choice. */
  static fromUrl() {
    const given = query();
    const request = { type: 'arm' };
    const list = (name, most) => given.get(name).split(',', most + 1).map((word) => word.slice(0, MOST_DIGITS));
    if (given.has('links')) request.link_lengths = list('links', MOST_LINKS);
    for (const name of ['lower', 'upper']) {
      if (given.has(name)) request[name] = list(name, MOST_LIMITS);
    }
    for (const name of ['preset', 'posture', 'mirrored', 'keep_limits']) {
      if (given.has(name)) request[name] = given.get(name).slice(0, MOST_DIGITS);
    }
    return request;
  }

  offer(presets) {
    this.#presets = presets;
    const label = ({ name, turret, class: kind }) => `${name} (${turret ? 'turret' : `class ${kind}`})`;
    byId('preset').replaceChildren(
      html('option', { value: '', hidden: '' }, 'Custom arm'),
      ...presets.map((preset, i) => html('option', { value: i }, label(preset))),
    );
  }

  /** Show the arm that the server accepted. */
  show(arm) {
    const { link_lengths: lengths, posture, mirrored, choice = {} } = arm;
    [this.#choice, this.#isUrdf] = [choice, arm.from_urdf];
    if (String(this.#lengths().map(Number)) !== String(lengths)) this.#fill(lengths);
    const offered = this.#presets.findIndex(
      (offer) => offer.preset === choice.preset && String(offer.lengths) === String(lengths),
    );
    byId('preset').value = offered < 0 ? '' : offered;
    byId('posture').value = posture;
    byId('mirrored').checked = mirrored;
    byId('keep-limits').checked = arm.keep_limits;
    byId('links').hidden = Boolean(arm.turret); // other lengths would make it a bare planar arm
    showLimits(arm, () => this.#changed(readLimits()));
    byId('export').hidden = true;
    say('copied', '');
    if (byId('editor').disabled) return;
    const chosen = (name) => [name, name in choice ? [choice[name]] : []];
    remember({
      links: choice.preset ? [] : [lengths],
      posture: [posture],
      mirrored: [mirrored],
      ...Object.fromEntries(['preset', 'lower', 'upper', 'keep_limits'].map(chosen)),
    });
  }

  #lengths() {
    return [...byId('links').querySelectorAll('input')].map((input) => input.value);
  }

  #changed(changes = {}) {
    Object.assign(this.#choice, changes);
    this.onChange({
      type: 'arm',
      ...this.#choice,
      link_lengths: this.#lengths(),
      posture: byId('posture').value,
      mirrored: byId('mirrored').checked,
    });
  }

  /** With other lengths a URDF's arm is a bare one, whose joints have other zeros and senses. */
  #lengthsChanged() {
    if (this.#isUrdf) this.#choice = { keep_limits: this.#choice.keep_limits };
    this.#changed();
  }

  #fill(lengths) {
    const add = html('button', { id: 'add-link' }, '+ Add link');
    add.disabled = lengths.length >= MOST_LINKS;
    add.onclick = () => this.#resize((list, added = list.at(-1)) => [...list, added]);
    byId('links').replaceChildren(...lengths.map((length, i) => this.#field(length, i)), add);
  }

  /** Apply an edit to the list of lengths, and alike to the lists of limits. */
  #resize(edit) {
    const { lower, upper } = this.#choice;
    if (lower) Object.assign(this.#choice, { lower: edit(lower, '-inf'), upper: edit(upper, 'inf') });
    this.#fill(edit(this.#lengths()));
    this.#lengthsChanged();
    byId('add-link').focus(); // the button that had the focus is gone
  }

  #field(length, i) {
    const label = `Length of link ${i + 1}`;
    const input = html('input', { inputmode: 'decimal', maxlength: MOST_DIGITS, 'aria-label': label });
    input.value = length;
    input.oninput = () => this.#lengthsChanged();
    const remove = html('button', { 'aria-label': `Remove link ${i + 1}` }, '×');
    remove.onclick = () => this.#resize((list) => list.filter((_, other) => other !== i));
    return html('span', { class: 'length' }, input, remove);
  }
}
