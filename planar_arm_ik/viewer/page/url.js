// The URL's query holds the arm and the obstacles, so that a link opens the same picture.

const ORDER = [
  ...['preset', 'links', 'posture', 'mirrored', 'lower', 'upper', 'keep_limits'],
  ...['circle', 'polygon', 'link_radius', 'self_collision', 'floor'],
];

export const query = () => new URLSearchParams(location.search);

/** Give each name a list of values, an empty one to leave it out. Other names keep theirs. */
export function remember(changes) {
  const before = query();
  const legible = (value) => encodeURIComponent(String(value).replaceAll('+', '')).replaceAll('%2C', ',');
  const pairs = ORDER.flatMap((name) =>
    (changes[name] ?? before.getAll(name)).map((value) => `${name}=${legible(value)}`),
  );
  history.replaceState(null, '', `?${pairs.join('&')}`);
}
