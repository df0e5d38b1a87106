/** What each Unicode property matches in ASCII text. */
const IN_ASCII: Readonly<Record<string, string>> = {
  '\\p{L}': '[A-Za-z]',
  '\\p{Lo}': '[]',
  '\\p{N}': '\\d',
  '\\P{N}': '\\D',
};
/** A whole class, which is left as it is, a property, or another escape. */
const PIECE = /\[(?:\\.|[^\]\\])*\]|\\[pP]\{\w+\}|\\./g;
const BEYOND_ASCII = /[^\0-\x7f]/;

/**
 * Matches as `new RegExp(source, 'u')` does. That loads and compiles the tables of all the world's letters, which takes
 * longer than `simplex` needs for a small model, so it is put off until some text is not ASCII.
 */
export function letterPattern(source: string): Pick<RegExp, 'test'> {
  let ascii: RegExp | undefined;
  let full: RegExp | undefined;
  return {
    test(text) {
      if (BEYOND_ASCII.test(text)) {
        full ??= new RegExp(source, 'u');
        return full.test(text);
      }
      ascii ??= new RegExp(
        source.replace(PIECE, (piece) => IN_ASCII[piece] ?? piece),
        'u',
      );
      return ascii.test(text);
    },
  };
}
