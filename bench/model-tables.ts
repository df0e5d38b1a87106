import { readFileSync } from 'node:fs';
import type { Format } from '../src/formats/index.js';
import { TableChanges } from '../src/formats/scenarios/changes.js';
import { readTable } from '../src/formats/scenarios/table.js';
import type { Change } from '../src/model/change.js';
import type { Model } from '../src/model/model.js';
import { sourceOfBytes } from '../src/pack/source.js';

/** What follows a model's name in that of its table of scenarios. */
export const TABLE_SUFFIX = /\.scenarios\.[a-z.]+$/;

export async function scenariosIn(path: string, model: Model, format: Format): Promise<(readonly Change[])[]> {
  const table = await readTable(sourceOfBytes(readFileSync(path)));
  const inputs = new TableChanges(table.layout, model, format);
  return Array.from({ length: table.total }, (_, s) => inputs.read(table.row(s)).changes);
}
