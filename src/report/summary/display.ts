// Also compiled into the page's script, so it must run in a browser.

/** With commas between thousands. Intl is not used here, since its first use in a thread takes some tens of milliseconds. */
export function countText(count: number): string {
  return String(count).replace(/(?<!\.\d*)\B(?=(?:\d{3})+(?:\.|$))/g, ',');
}

export function figureText(value: number, digits: number): string {
  const size = Math.abs(value);
  if (size === Infinity) return value < 0 ? '-∞' : '∞';
  if (size !== 0 && (size >= 1e12 || size < 1e-6)) {
    return value.toExponential(digits - 1).replace(/\.?0*e\+?/, 'E');
  }
  // The digits of a whole part are all kept, since zeros in their place would be no shorter.
  return countText(Number(value.toPrecision(Math.max(digits, size.toFixed(0).length))));
}

export function signedText(value: number, digits: number): string {
  return `${value > 0 ? '+' : ''}${figureText(value, digits)}`;
}

/** What the page calls its rows. */
export interface Noun {
  readonly one: string;
  readonly many: string;
}

export const MODELS: Noun = { one: 'model', many: 'models' };
export const SCENARIOS: Noun = { one: 'scenario', many: 'scenarios' };
export const MODELS_AND_SCENARIOS: Noun = { one: 'model or scenario', many: 'models and scenarios' };

export function capitalised(word: string): string {
  return word[0].toUpperCase() + word.slice(1);
}

const UNITS = [
  [3600, 'h'],
  [60, 'min'],
  [1, 's'],
  [1e-3, 'ms'],
] as const;

export function durationText(seconds: number): string {
  if (seconds === 0) return '0 s';
  const rounded = Number(seconds.toPrecision(3));
  const [size, unit] = UNITS.find(([size]) => rounded >= size) ?? [1e-6, 'µs'];
  return `${Number((seconds / size).toPrecision(3))}\u00a0${unit}`;
}

/**
 * The link to a report. It is relative whatever the path holds, since the leading `./` rules out a scheme and a host.
 */
export function reportLink(reportPath: string, extension: 'txt' | 'json'): string {
  // Half a surrogate pair cannot be encoded; a file system stores it as the replacement character too.
  const segments = reportPath.replace(/\p{Surrogate}/gu, '\ufffd').split('/');
  return `./${segments.map(encodeURIComponent).join('/')}.${extension}`;
}
