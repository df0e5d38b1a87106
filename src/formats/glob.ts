/**
 * Globs over the names of variables and of rows. `*` matches any text and `?` any one character. Everything else stands
 * for itself, since names such as `ship[2,3]` are full of brackets and commas. `\uXXXX` is that character, literally.
 */

const MOST_CACHED_PATTERNS = 1000;
const patterns = new Map<string, RegExp>();

export function patternOf(glob: string): RegExp {
  const pattern = patterns.get(glob) ?? compile(glob);
  if (patterns.size >= MOST_CACHED_PATTERNS) patterns.clear();
  patterns.set(glob, pattern);
  return pattern;
}

function compile(glob: string): RegExp {
  const literal = (text: string): string =>
    text
      .replace(/\\u([\da-f]{4})/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)))
      .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const [first, ...rest] = glob.split('*').map((piece) => piece.split('?').map(literal).join('.'));
  const last = rest.pop();
  // A piece between two stars may as well take its first occurrence. The lookahead commits to that one, so that a glob
  // with many stars causes no backtracking.
  const middle = rest.map((piece, at) => `(?=(.*?${piece}))(?:\\${at + 1})`).join('');
  return new RegExp(`^${first}${middle}${last === undefined ? '' : `.*${last}`}$`, 'su');
}
