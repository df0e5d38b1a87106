import { InputError } from '../model/input-error.js';
import { type FileOptions, parseFlags, splitWords } from './flags.js';
import { placeOf } from './text.js';

/**
 * A format's comment mark (#, * or \), "simplex", and then something like a flag; "# simplex method, exercise 3" is
 * prose. Any dash counts, so that a flag which a word processor has changed is refused and not passed over.
 * Redirections and a further comment end the flags.
 */
const OPTION_COMMENT = String.raw`^[#*\\]+\s*simplex[\s:]*([\p{Pd}\u2212\ufffd]+\p{L}[^<>#*\\]*)`;

/** The options that the comment text[start .. end - 1] sets, if any. */
export function optionsOfComment(text: Buffer, start: number, end: number): FileOptions {
  const comment = text.toString('utf8', start, end);
  // Most comments are spared the time that the pattern's Unicode tables take to load.
  const flags = /simplex/iu.test(comment) ? new RegExp(OPTION_COMMENT, 'iu').exec(comment)?.[1] : undefined;
  try {
    return flags === undefined ? {} : parseFlags(splitWords(flags));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      error.code,
      `In a "${String.fromCharCode(text[start])} simplex" comment: ${error.message}`,
      placeOf(text, start),
    );
  }
}
