import { InputError } from '../model/input-error.js';
import { type FileOptions, parseFlags, splitWords } from './flags.js';
import { suggestReadingLimit } from './reading-time.js';
import { placeOf } from './text.js';

/**
 * Matches a comment that sets options: the format's comment mark (#, * or \), "simplex", and something that looks like
 * a flag. So "# simplex method, exercise 3" is an ordinary comment. Any kind of dash counts, so that a flag which a
 * word processor has changed is refused and not silently ignored. The flags end at a shell redirection or a further
 * comment.
 */
const OPTION_COMMENT = String.raw`^[#*\\]+\s*simplex[\s:]*([\p{Pd}\u2212\ufffd]+\p{L}[^<>#*\\]*)`;

/** The options that the comment text[start .. end - 1] sets, if any. */
export function optionsOfComment(text: Buffer, start: number, end: number): FileOptions {
  const comment = text.toString('utf8', start, end);
  // The cheap test comes first, so that most comments do not load the Unicode tables of the full pattern.
  const flags = /simplex/iu.test(comment) ? new RegExp(OPTION_COMMENT, 'iu').exec(comment)?.[1] : undefined;
  try {
    const options = flags === undefined ? {} : parseFlags(splitWords(flags));
    if (options.encoding)
      throw new InputError('invalid-option', 'A file is decoded before it is read, so give --encoding from outside.');
    if (options.timeLimit !== undefined) suggestReadingLimit(options.timeLimit);
    return options;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      error.code,
      `In a "${String.fromCharCode(text[start])} simplex" comment: ${error.message}`,
      placeOf(text, start),
    );
  }
}
