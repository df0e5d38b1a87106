import { readFileSync } from 'node:fs';
import { writeTgz } from '../../src/pack/tar.js';

export const archiveFixture = (name) => readFileSync(new URL(`../fixtures/archives/${name}`, import.meta.url));

/** Minimise x + 2y with x + y = `minimum`. */
export const modelWithMinimum = (minimum) => `2 1\n0 -1 -2\n${minimum} 1 1\n`;

export const tgz = (files) =>
  writeTgz(Object.entries(files).map(([name, bytes]) => ({ name, bytes: Buffer.from(bytes) })));
