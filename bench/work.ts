/** Prints what the sparse engine counts (see counters.ts) on each MPS file, or else on a generated production plan. */
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { readModel } from '../src/formats/index.js';
import type { Model } from '../src/model/model.js';
import * as counters from '../src/simplex/lp/counters.js';
import { countWork } from './count-work.js';
import { productionModel } from './models.js';

const read = (path: string): Model => ({ ...readModel(readFileSync(path), { format: 'mps' }), name: basename(path) });
const paths = process.argv.slice(2);
const models = paths.length > 0 ? paths.map(read) : [productionModel(200, 50, 1)];
const counts = models.map((model) => countWork(model).counts);

const inOrder = Object.entries(counters)
  .filter(([, place]) => typeof place === 'number' && place < counters.COUNTERS)
  .sort(([, a], [, b]) => a - b);
const row = (place: number) => Object.fromEntries(models.map(({ name }, k) => [name, Math.round(counts[k][place])]));
console.table(Object.fromEntries(inOrder.map(([name, place]) => [name, row(place)])));
