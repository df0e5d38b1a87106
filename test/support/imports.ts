import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

/** Matched in the text, because a compiler drops the imports of types before it lists the rest. */
const IMPORT =
  /(?:^\s*(?:import|export)\s[^'"`;]*?\bfrom|^\s*import|\b(?:import|require)\s*\()\s*['"`]([^'"`]+)['"`]/gm;

/** The text of each TypeScript file below the folders, by its path from the project's root. */
export function sourcesBelow(...folders: string[]): Record<string, string> {
  const paths = folders.flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((path) => `${folder}/${path.replaceAll('\\', '/')}`),
  );
  return Object.fromEntries(
    paths.filter((path) => path.endsWith('.ts')).map((path) => [path, readFileSync(path, 'utf8')]),
  );
}

/** What a file imports: a file of the project as its path from the root, and anything else as `package:NAME`. */
export function importsOf(path: string, text: string): string[] {
  return [...text.matchAll(IMPORT)].map(([, specifier]) => {
    const target = specifier.startsWith('.') ? posix.join(posix.dirname(path), specifier) : `node_modules/${specifier}`;
    const name = /^node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(target)?.[1];
    return name ? `package:${name}` : target.replace(/\.js$/, '.ts');
  });
}
