// S3 accepts any name for metadata, so a misspelt one would be ignored in silence, and the model read without its flags.

import { METADATA } from '../contract/settings.js';
import { nearestName } from '../formats/nearest-name.js';

const KNOWN: ReadonlySet<string> = new Set(Object.values(METADATA));
const MOST_TYPOS = 2;

export function metadataWarnings(metadata: Readonly<Record<string, string | undefined>>): string[] {
  return Object.entries(metadata).flatMap(([name, value = '']) => {
    const meant = KNOWN.has(name) ? undefined : meantBy(name, value);
    return meant
      ? [`The object's metadata "${name}" was ignored. If you meant "${meant}", upload it again with that name.`]
      : [];
  });
}

function meantBy(name: string, value: string): string | undefined {
  // Clients add the header's prefix themselves, so one that the user typed becomes part of the name.
  const letters = (text: string): string => text.replace(/^x-amz-meta-|[^a-z]/g, '');
  const byLetters = new Map([METADATA.options, METADATA.uploadId].map((known) => [letters(known), known]));
  const near = byLetters.get(nearestName(letters(name), byLetters.keys(), MOST_TYPOS) ?? '');
  const holdsFlags = /simplex|option|flag/.test(name) && /^\s*--?[a-z]/i.test(value);
  return near ?? (holdsFlags ? METADATA.options : undefined);
}
