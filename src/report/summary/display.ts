// Also compiled into the page's script, so it must run in a browser.

export function countText(count: number): string {
  // The first use of Intl in a thread takes some tens of milliseconds.
  return String(count).replace(/\B(?=(?:\d{3})+$)/g, ',');
}

/** By notation and digits. Making one takes far longer than using it. */
const formats: Record<string, Intl.NumberFormat> = {};

export function figureText(value: number, digits: number): string {
  const isExtreme = value !== 0 && (Math.abs(value) >= 1e12 || Math.abs(value) < 1e-6);
  // The digits of a whole part are all kept, since zeros in their place would be no shorter.
  const whole = isExtreme ? 0 : Math.abs(value).toFixed(0).length;
  const notation = isExtreme ? 'scientific' : 'standard';
  const maximumSignificantDigits = Math.max(digits, whole);
  const key = notation + maximumSignificantDigits;
  formats[key] ??= new Intl.NumberFormat('en-US', { notation, maximumSignificantDigits });
  return formats[key].format(value);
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
