// Edits the arm, and keeps it in the URL.

import { byId, html, say } from './dom.js';

const MOST_LINKS = 1000;
const MOST_DIGITS = 25; // with MOST_LINKS, this keeps a request within the server's limit

export class Editor {
  #presets = [];

  constructor(onChange) {
    this.onChange = onChange;
    byId('posture').onchange = byId('mirrored').onchange = () => this.#changed();
    byId('preset').onchange = ({ target }) => this.#replace(this.#presets[target.value].lengths);
  }

  /** Return the request for the arm in the URL. What it leaves out is the server's choice. */
  static fromUrl() {
    const query = new URLSearchParams(location.search);
    const request = { type: 'arm' };
    if (query.has('links')) {
      const words = query.get('links').split(',', MOST_LINKS + 1);
      request.link_lengths = words.map((word) => word.slice(0, MOST_DIGITS));
    }
    for (const name of ['posture', 'mirrored']) {
      if (query.has(name)) request[name] = query.get(name).slice(0, MOST_DIGITS);
    }
    return request;
  }

  offer(presets) {
    this.#presets = presets;
    byId('preset').replaceChildren(
      html('option', { value: '', hidden: '' }, 'Custom arm'),
      ...presets.map((preset, i) => html('option', { value: i }, `${preset.name} (class ${preset.class})`)),
    );
  }

  /** Show the arm that the server accepted. */
  show({ link_lengths: lengths, posture, mirrored }) {
    if (String(this.#lengths().map(Number)) !== String(lengths)) this.#fill(lengths);
    const preset = this.#presets.findIndex((offer) => String(offer.lengths) === String(lengths));
    byId('preset').value = preset < 0 ? '' : preset;
    byId('posture').value = posture;
    byId('mirrored').checked = mirrored;
    byId('export').hidden = true;
    say('copied', '');
    if (byId('editor').disabled) return;
    const links = String(lengths).replaceAll('+', '');
    history.replaceState(null, '', `?links=${links}&posture=${posture}&mirrored=${mirrored}`);
  }

  #lengths() {
    return [...byId('links').querySelectorAll('input')].map((input) => input.value);
  }

  #changed() {
    this.onChange({
      type: 'arm',
      link_lengths: this.#lengths(),
      posture: byId('posture').value,
      mirrored: byId('mirrored').checked,
    });
  }

  #replace(lengths) {
    this.#fill(lengths);
    this.#changed();
  }

  #fill(lengths) {
    const add = html('button', { id: 'add-link' }, '+ Add link');
    add.disabled = lengths.length >= MOST_LINKS;
    add.onclick = () => this.#resize([...this.#lengths(), this.#lengths().at(-1)]);
    byId('links').replaceChildren(...lengths.map((length, i) => this.#field(length, i)), add);
  }

  #resize(lengths) {
    this.#replace(lengths);
    byId('add-link').focus(); // the button that had the focus is gone
  }

  #field(length, i) {
    const label = `Length of link ${i + 1}`;
    const input = html('input', { inputmode: 'decimal', maxlength: MOST_DIGITS, 'aria-label': label });
    input.value = length;
    input.oninput = () => this.#changed();
    const remove = html('button', { 'aria-label': `Remove link ${i + 1}` }, '×');
    remove.onclick = () => this.#resize(this.#lengths().filter((_, other) => other !== i));
    return html('span', { class: 'length' }, input, remove);
  }
}
