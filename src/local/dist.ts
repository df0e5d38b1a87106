import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A built file. This code runs from dist/ and from src/local/ alike, so it looks upward for the package's root. */
export function distFile(path: string): string {
  for (let folder = dirname(fileURLToPath(import.meta.url)); ; folder = dirname(folder)) {
    const file = join(folder, 'dist', path);
    if (existsSync(file)) return file;
    if (existsSync(join(folder, 'package.json')) || folder === dirname(folder)) {
      throw new Error(`${file} is missing; run "npm run build"`);
    }
  }
}
