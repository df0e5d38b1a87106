/** Runs a reader with the steps that all formats share: the size limit, decoding, and adding the line to an error. */
import { type ExactReading, setExactReading } from '../model/exact-model.js';
import { InputError } from '../model/input-error.js';
import { type Arithmetic, ExactArithmetic, RoundedArithmetic } from './arithmetic.js';
import { textBytes } from './encoding/decode.js';
import { excerptAt } from './excerpt.js';
import { LIMITS, oversizedFile } from './limits.js';
import type { ModelFile, Reader } from './model-file.js';
import { quote } from './text.js';

const SPACE = 0x20;

export function readWith(reader: Reader, bytes: Uint8Array, encoding?: string): ModelFile {
  if (bytes.length > LIMITS.storedBytes) throw oversizedFile(bytes.length);
  const { text, guess } = textBytes(bytes, encoding);
  if (text.every((byte) => byte <= SPACE)) {
    const message = `The file is empty${text.length > 0 ? ' but for white space' : ''}. Check that it was saved, and copied or uploaded whole.`;
    throw new InputError('invalid-header', message, { line: 1, column: 1 });
  }
  const arithmetic = new RoundedArithmetic();
  const file = showingLine(text, reader, arithmetic);
  return {
    ...file,
    warnings: guess === undefined ? file.warnings : [...guessedNames(file, guess), ...file.warnings],
    toModel(reading) {
      try {
        const model = file.toModel(reading);
        if (arithmetic.mayHaveLostDigits) setExactReading(model, exactReading(reader, bytes, encoding, reading));
        return model;
      } catch (error) {
        // Decoded again, so that the text need not be kept for so rare a case.
        throw withExcerpt(error, textBytes(bytes, encoding).text);
      }
    },
  };
}

/** Reads the file again when its exact numbers are asked for. Until then only the caller's bytes are kept. */
function exactReading(
  reader: Reader,
  bytes: Uint8Array,
  encoding: string | undefined,
  reading: Parameters<ModelFile['toModel']>[0],
): () => ExactReading {
  return () => {
    const { text } = textBytes(bytes, encoding);
    const exact = new ExactArithmetic();
    // The rounded numbers are read again too, since the caller may have changed the model's arrays.
    const [rounded, keys] = [new RoundedArithmetic(), exact].map((way) => reader(text, way).toModel(reading));
    return { rounded, keys, fractionOf: exact.fractionOf };
  };
}

function showingLine(text: Buffer, read: Reader, arithmetic: Arithmetic): ModelFile {
  try {
    return read(text, arithmetic);
  } catch (error) {
    throw withExcerpt(error, text);
  }
}

function withExcerpt(error: unknown, text: Buffer): unknown {
  if (!(error instanceof InputError) || error.line === undefined) return error;
  const place = { line: error.line, column: error.column };
  return new InputError(error.code, error.message, place, excerptAt(text, place));
}

function guessedNames(file: ModelFile, codePage: string): string[] {
  const { columnNames, rowNames } = file.toModel({ relax: true });
  const isGuessed = (name: string) => /[^ -~]/.test(name);
  const name = columnNames.find(isGuessed) ?? rowNames.find(isGuessed);
  if (name === undefined) return [];
  return [
    `The file is not UTF-8, so names such as ${quote(name)} were read as ${codePage}. If they look wrong, save it as UTF-8.`,
  ];
}
