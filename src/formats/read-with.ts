/** Runs a reader with the steps that all formats share: the size limit, decoding, --sense, and showing an error's line. */

import { type ExactReading, setExactReading } from '../model/exact-model.js';
import { InputError } from '../model/input-error.js';
import type { Model } from '../model/model.js';
import { type Arithmetic, ExactArithmetic, RoundedArithmetic } from './arithmetic.js';
import { SPACE } from './ascii.js';
import { ENCODING_ADVICE, isUndecoded } from './encoding/decode.js';
import { modelText } from './encoding/model-text.js';
import { excerptAt } from './excerpt.js';
import { LIMITS, oversizedFile } from './limits.js';
import { withSense } from './lost-sense.js';
import type { ModelFile, Reader, Reading } from './model-file.js';

export interface BytesOptions {
  readonly encoding?: string;
  /** Set if the bytes may change while the model is in use. They are then copied, if exact solving could need them. */
  readonly mayChange?: boolean;
}

export function readWith(reader: Reader, bytes: Uint8Array, { encoding, mayChange }: BytesOptions = {}): ModelFile {
  if (bytes.length > LIMITS.storedBytes) throw oversizedFile(bytes.length);
  const text = modelText(bytes, encoding);
  if (text.every((byte) => byte <= SPACE)) {
    const message = `The file is empty${text.length > 0 ? ' but for white space' : ''}. Check that it was saved, and copied or uploaded whole.`;
    throw new InputError('invalid-header', message, { line: 1, column: 1 });
  }
  const arithmetic = new RoundedArithmetic();
  const file = showingLine(text, reader, arithmetic);
  const kept = mayChange && arithmetic.mayHaveLostDigits ? new Uint8Array(bytes) : bytes;
  return {
    ...file,
    toModel(reading) {
      const model = modelOf(file, reading);
      if (arithmetic.mayHaveLostDigits) setExactReading(model, exactReading(reader, kept, encoding, reading));
      return model;
    },
  };
}

function modelOf(file: ModelFile, reading: Reading): Model {
  return withSense(file.toModel(reading), reading.sense, file.senseLostBy);
}

/** Reads the file again when its exact numbers are asked for. Until then only its stored bytes are kept. */
function exactReading(
  reader: Reader,
  bytes: Uint8Array,
  encoding: string | undefined,
  reading: Reading,
): () => ExactReading {
  return () => {
    const text = modelText(bytes, encoding);
    const exact = new ExactArithmetic();
    // The rounded numbers are read again too, since the caller may have changed the model's arrays.
    const [rounded, keys] = [new RoundedArithmetic(), exact].map((way) => modelOf(reader(text, way), reading));
    return { rounded, keys, fractionOf: exact.fractionOf };
  };
}

function showingLine(text: Buffer, read: Reader, arithmetic: Arithmetic): ModelFile {
  try {
    return read(text, arithmetic);
  } catch (error) {
    if (!(error instanceof InputError) || error.line === undefined) throw error;
    const place = { line: error.line, column: error.column };
    const excerpt = excerptAt(text, place);
    const isGarbled = isUndecoded(error.message) && error.code !== 'unknown-encoding';
    throw new InputError(error.code, isGarbled ? `${error.message} ${ENCODING_ADVICE}` : error.message, place, excerpt);
  }
}
