import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { promisify } from 'node:util';
import { filesBelow } from './output.mjs';

/** The declarations of the public entry points, as pairs of relative path and contents. */
export async function declarations() {
  const folder = mkdtempSync(join(tmpdir(), 'simplex-batch-types-'));
  try {
    const tsc = ['node_modules/typescript/bin/tsc', '--project', 'tsconfig.types.json', '--outDir', folder];
    await promisify(execFile)(process.execPath, tsc);
    return filesBelow(folder).map((path) => [relative(folder, path), readFileSync(path)]);
  } catch (error) {
    throw new Error(`The declarations could not be made:\n${error.stdout || error.message}`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
