import { InputError } from '../model/input-error.js';
import type { Model } from '../model/model.js';
import type { ModelFile } from './model-file.js';
import { readSx } from './sx.js';
import { quote, textBytes } from './text.js';

const READERS = { sx: readSx } satisfies Record<string, (text: Buffer) => ModelFile>;

export type Format = keyof typeof READERS;

export const FORMATS = Object.keys(READERS) as readonly Format[];

export interface ReadOptions {
  readonly format: Format;
  /** Read the rows of an .sx file as <=, as a `# simplex -i` comment in it also does. Default: as equations. */
  readonly inequalities?: boolean;
}

/** The format that a key's or path's suffix names, in either letter case. */
export function formatOfKey(key: string): Format | undefined {
  const lowerCase = key.toLowerCase();
  return FORMATS.find((format) => lowerCase.endsWith(`.${format}`));
}

/** As `readModel`, but keeps the file's warnings and options apart for the caller. */
export function readModelFile(bytes: Uint8Array, format: Format): ModelFile {
  if (!FORMATS.includes(format)) {
    const found = quote(String(format));
    throw new InputError('unknown-format', `Found the format ${found}, expected ${FORMATS.join(' or ')}.`);
  }
  return READERS[format](textBytes(bytes));
}

/** @throws InputError where the bytes are not a model in that format. */
export function readModel(bytes: Uint8Array, options: ReadOptions): Model {
  const file = readModelFile(bytes, options.format);
  return file.toModel({ inequalities: options.inequalities, ...file.options });
}
