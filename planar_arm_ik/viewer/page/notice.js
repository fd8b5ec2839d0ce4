// The one line over the picture. Each source has its say, and the most pressing one is shown.

import { byId, say, sentence } from './dom.js';

const SOURCES = ['link', 'drawing', 'path', 'film', 'scene', 'target', 'motion']; // the most pressing first
const notices = new Map();

/** Set a source's notice; an empty one withdraws it. */
export function notify(source, text = '', isBad = false) {
  notices.set(source, { text: text && sentence(text), isBad });
  const first = SOURCES.map((name) => notices.get(name)).find((notice) => notice?.text);
  if (byId('notice').textContent !== (first?.text ?? '')) say('notice', first?.text ?? '');
  byId('notice').classList.toggle('bad', Boolean(first?.isBad));
}
