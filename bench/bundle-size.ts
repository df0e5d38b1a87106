import { readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** The size of a minified bundle, with the chunks that it imports before it runs. */
export function bytesLoadedAtStart(entry: string): number {
  const files = new Set([entry]);
  for (const file of files) {
    for (const [, chunk] of readFileSync(file, 'utf8').matchAll(/(?:from|import)"(\.\/[^"]+\.mjs)"/g))
      files.add(join(dirname(entry), chunk));
  }
  return [...files].reduce((sum, file) => sum + statSync(file).size, 0);
}
