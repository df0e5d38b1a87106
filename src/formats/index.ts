import { InputError } from '../model/input-error.js';
import type { Model } from '../model/model.js';
import { wrongArgument } from '../model/wrong-argument.js';
import { COMPRESSION_SUFFIXES } from './compression/unpack.js';
import { encodingNamed } from './encoding/decode.js';
import { withNoBreakSpaces } from './encoding/no-break-spaces.js';
import { senseWarnings } from './lost-sense.js';
import { readLp } from './lp/lp.js';
import type { ModelFile, Reader } from './model-file.js';
import { readMps } from './mps/mps.js';
import { type BytesOptions, readWith } from './read-with.js';
import { readSx } from './sx/sx.js';
import { quote } from './text.js';
import { TARGET_FORMATS, type TargetFormat, writtenModel } from './write/write.js';

const READERS = { sx: readSx, mps: withNoBreakSpaces(readMps), lp: withNoBreakSpaces(readLp) } satisfies Record<
  string,
  Reader
>;

export type Format = keyof typeof READERS;

const FORMATS = Object.keys(READERS) as readonly Format[];

/** For messages: how a model's name may end. */
export const SUFFIXES = `${alternatives(FORMATS.map((format) => `.${format}`))}, with or without a further .gz or .bz2`;

function alternatives(words: readonly string[]): string {
  return `${words.slice(0, -1).join(', ')} or ${words.at(-1)}`;
}

export interface ReadOptions {
  readonly format: Format;
  /** Read the rows of an .sx file as <=, as a `# simplex -i` comment in it also does. Default: as equations. */
  readonly inequalities?: boolean;
  /** Read an integer model as its relaxation, as a `simplex --relax` comment in it also does. Default: as written. */
  readonly relax?: boolean;
  /** The sense, for a file whose writer loses it. Default: as the file says. */
  readonly sense?: Model['sense'];
  /** The WHATWG label of the encoding of bytes that have no byte order mark. Default: UTF-8. */
  readonly encoding?: string;
}

/** The format that a key's or path's suffix names, in either letter case, with or without a further one such as `.gz`. */
export function formatOfKey(key: string): Format | undefined {
  const lowerCase = key.toLowerCase().replace(COMPRESSION_SUFFIXES, '');
  return FORMATS.find((format) => lowerCase.endsWith(`.${format}`));
}

/** As `readModel`, but keeps the file's warnings and options apart for the caller. */
export function readModelFile(bytes: Uint8Array, format: Format, options?: BytesOptions): ModelFile {
  if (!FORMATS.includes(format)) {
    const found = format === undefined ? 'no format' : `the format ${quote(String(format))}`;
    throw new InputError('unknown-format', `Found ${found}, expected ${alternatives(FORMATS)}.`);
  }
  return readWith(READERS[format], bytes, options);
}

/**
 * Reads a file's text or bytes. The bytes may be compressed by gzip or bzip2.
 * @throws InputError where they are not a linear program in that format.
 */
export function readModel(source: string | Uint8Array, options: ReadOptions): Model {
  const isText = typeof source === 'string';
  if (!isText && !ArrayBuffer.isView(source)) throw wrongArgument('source', 'a string or a Uint8Array', source);
  if (isText && !/[\r\n]/.test(source) && formatOfKey(source)) {
    throw wrongArgument('source', "a file's contents, not its path", source);
  }
  if (typeof options !== 'object' || options === null) throw wrongArgument('options', "like { format: 'lp' }", options);
  const { format, inequalities, relax, encoding } = options;
  if (options.sense !== undefined && options.sense !== 'minimize' && options.sense !== 'maximize') {
    throw wrongArgument('options.sense', "'minimize' or 'maximize'", options.sense);
  }
  if (encoding !== undefined && !encodingNamed(encoding)) {
    throw wrongArgument('options.encoding', "a label such as 'windows-1252'", encoding);
  }
  const file = isText
    ? readModelFile(Buffer.from(source), format)
    : readModelFile(source, format, { encoding, mayChange: true });
  const sense = options.sense ?? file.options.sense;
  const model = file.toModel({ inequalities, relax, ...file.options, sense });
  return { ...model, warnings: [...file.warnings, ...senseWarnings(file.senseLostBy, sense)] };
}

export interface WriteOptions {
  readonly format: TargetFormat;
}

/**
 * The model as the text of an MPS or LP file. A name that the format cannot hold is changed, and the objective's
 * constant becomes the cost of a variable fixed at 1.
 */
export function writeModel(model: Model, options: WriteOptions): string {
  if (!TARGET_FORMATS.includes(options?.format)) {
    throw wrongArgument('options.format', "'mps' or 'lp'", options?.format);
  }
  return [...writtenModel(model, options.format).chunks].join('');
}
