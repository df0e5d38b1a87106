import { InputError } from '../model/input-error.js';
import type { Model } from '../model/model.js';
import type { Engine, Route } from '../model/result.js';
import { encodingNamed } from './encoding/decode.js';
import { quote } from './text.js';

export const DECISION_FORMS = ['parquet', 'csv', 'none'] as const;
export type DecisionsForm = (typeof DECISION_FORMS)[number];

/** What the flags of one source say. An option that they do not mention is absent. */
export interface FileOptions {
  /** -i */
  readonly inequalities?: boolean;
  /** -m, -mn */
  readonly matrixDigits?: number;
  /** -t */
  readonly trace?: boolean;
  /** -d, -n */
  readonly route?: Route;
  /** -pn */
  readonly precision?: number;
  /** --relax */
  readonly relax?: boolean;
  /** --exact */
  readonly exact?: boolean;
  /** --engine NAME */
  readonly engine?: Engine;
  /** --time-limit SECONDS */
  readonly timeLimit?: number;
  /** --encoding LABEL, by its standard name */
  readonly encoding?: string;
  /** --sense max|min */
  readonly sense?: Model['sense'];
  /** --gap G */
  readonly gap?: number;
  /** --decisions parquet|csv|none */
  readonly decisions?: DecisionsForm;
  /** False with --no-explain */
  readonly explain?: boolean;
  /** --reports: a table's scenarios get reports, and not only rows of the summary. */
  readonly reports?: boolean;
  /** --values GLOB and --duals GLOB, each as often as wanted. They choose columns of a pack's summary. */
  readonly values?: readonly string[];
  readonly duals?: readonly string[];
}

const DEFAULT_MATRIX_DIGITS = 2;
const MAX_MATRIX_DIGITS = 99;
/** 10^-n must stay a normal double. */
const MAX_PRECISION = 300;
const SECONDS_IN: Partial<Record<string, number>> = { m: 60, h: 3600 };

const SENSES = new Map<string, Model['sense']>([
  ['max', 'maximize'],
  ['min', 'minimize'],
]);

/** The long options that take no value. */
const SWITCHES = new Map<string, FileOptions>([
  ['--relax', { relax: true }],
  ['--exact', { exact: true }],
  ['--reports', { reports: true }],
  ['--no-explain', { explain: false }],
]);

interface Setting {
  /** What its value must be, for the message. */
  readonly expected: string;
  /** Returns nothing for a value that it does not take. */
  parse(word: string, earlier: FileOptions): FileOptions | undefined;
}

/** The long options that take a value. */
const SETTINGS = new Map([
  ['--engine', setting('engine', 'tableau or sparse', oneOf(['tableau', 'sparse']))],
  ['--time-limit', setting('timeLimit', 'seconds, as in 90, 10m or 2h', secondsOf)],
  ['--encoding', setting('encoding', 'the name of an encoding, as in windows-1252 or shift_jis', encodingNamed)],
  ['--sense', setting('sense', 'max or min', senseOf)],
  ['--gap', setting('gap', 'a fraction from 0 to 1, as in 0.01 for one per cent', gapOf)],
  ['--decisions', setting('decisions', 'parquet, csv or none', oneOf(DECISION_FORMS))],
  ['--values', setting('values', 'a name or a glob, as in x*', withGlob)],
  ['--duals', setting('duals', 'a name or a glob, as in x*', withGlob)],
]);

function setting<Name extends keyof FileOptions>(
  name: Name,
  expected: string,
  read: (word: string, earlier: FileOptions[Name]) => FileOptions[Name],
): Setting {
  return {
    expected,
    parse(word, earlier) {
      const value = read(word, earlier[name]);
      return value === undefined ? undefined : { [name]: value };
    },
  };
}

/** Whether a command-line word is one of the manual's flags. Its number may still be missing or out of range. */
function isFlag(word: string): boolean {
  return /^-(?:[itdn]|[mp]\d*)$/i.test(word);
}

export function splitWords(text: string): string[] {
  return text.split(/\s+/).filter((word) => word !== '');
}

/** Reads the manual's flags and the long options, in either case. Of two for one option, the later holds. */
export function parseFlags(words: readonly string[]): FileOptions {
  const options: FileOptions = {};
  for (let at = 0; at < words.length; at++) {
    const typed = words[at];
    const name = typed.toLowerCase().split('=', 1)[0];
    const takesValue = SETTINGS.get(name);
    if (!takesValue) {
      Object.assign(options, SWITCHES.get(typed.toLowerCase()) ?? parseFlag(typed));
      continue;
    }
    const word = typed.includes('=') ? typed.slice(name.length + 1) : (words[++at] ?? '');
    const parsed = takesValue.parse(word, options);
    if (!parsed) {
      const found = word === '' ? 'nothing' : quote(word);
      throw new InputError('invalid-option', `Found ${found} after ${name}, expected ${takesValue.expected}.`);
    }
    Object.assign(options, parsed);
  }
  return options;
}

/** No shell has read these words, so the quotes that people put around a glob are still there. */
function withGlob(word: string, earlier: readonly string[] = []): string[] | undefined {
  const glob = word.replace(/^(['"])(.*)\1$/, '$2');
  return glob === '' ? undefined : [...earlier, glob];
}

function secondsOf(word: string): number | undefined {
  const [, number, unit] = /^(\d+(?:\.\d*)?|\.\d+)([smh]?)$/i.exec(word) ?? [];
  const seconds = Number(number) * (SECONDS_IN[unit?.toLowerCase()] ?? 1);
  return Number.isFinite(seconds) ? seconds : undefined;
}

/** Reads `max`, `minimise`, `Maximum` and their like. */
export function senseOf(word: string): Model['sense'] | undefined {
  return SENSES.get(word.toLowerCase().replace(/imi[sz]e$|imum$/, ''));
}

function gapOf(word: string): number | undefined {
  return /^[\d.]+(?:e-?\d+)?$/i.test(word) && Number(word) <= 1 ? Number(word) : undefined;
}

function oneOf<const Choice extends string>(choices: readonly Choice[]): (word: string) => Choice | undefined {
  return (word) => choices.find((choice) => choice === word.toLowerCase());
}

function parseFlag(word: string): FileOptions {
  switch (isFlag(word) ? word[1].toLowerCase() : undefined) {
    case 'i':
      return { inequalities: true };
    case 't':
      return { trace: true };
    case 'd':
      return { route: 'dual' };
    case 'n':
      return { route: 'primal' };
    case 'm':
      return { matrixDigits: word.length === 2 ? DEFAULT_MATRIX_DIGITS : numberOf(word, MAX_MATRIX_DIGITS) };
    case 'p':
      return { precision: numberOf(word, MAX_PRECISION) };
    default:
      throw new InputError(
        'invalid-option',
        `Found ${quote(word)}, expected one of the options -i, -m[n], -t, -d, -n, -pn, --relax, --exact, --engine NAME, --time-limit SECONDS, --no-explain, --encoding LABEL, --sense max|min, --gap G, each as a word of its own.`,
      );
  }
}

function numberOf(word: string, max: number): number {
  const value = Number(word.slice(2));
  if (word.length > 2 && value <= max) return value;
  const flag = word.slice(0, 2);
  throw new InputError(
    'invalid-option',
    `Found ${quote(word)}, expected ${flag} joined to a number from 0 to ${max}, as in ${flag}6.`,
  );
}
