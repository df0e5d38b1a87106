/**
 * Sends a study's scenarios through the embedded pipeline: a tenth of them, and then all. It checks the order of every
 * row, and a random few against fresh solves.
 *
 *     table [COUNT]                     samples/workshop.lp under five changes (default: 1,000,000)
 *     table prices FOLDER [COUNT]       years of hourly prices for FOLDER/price-years.mps (default: 200)
 *     table knockouts FOLDER [COUNT]    pairs of knockouts in FOLDER/knockouts.mps (default: 200,000)
 */
import { ok, strictEqual } from 'node:assert/strict';
import { closeSync, createReadStream, openSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { parse } from 'csv-parse';
import { solve } from '../src/index.js';
import { judge, measure, memory, printFigures, time } from './pipeline-run.js';
import { Dice } from './random.js';
import { knockouts, prices, type Scenario, workshop } from './table-studies.js';

const MOST_TIME = 12;

const words = process.argv.slice(2);
const fromFolder = { prices, knockouts }[words[0]];
const study = fromFolder ? fromFolder(words[1]) : workshop();
const COUNT = Number(words[fromFolder ? 2 : 0] ?? study.count);

function writeTable(folder: string, count: number): void {
  const file = openSync(join(folder, `${study.modelName}.scenarios.csv`), 'w');
  const scenarios = study.scenarios();
  writeSync(file, `${study.heading}\n`);
  for (let index = 0; index < count; index++) writeSync(file, scenarios.next().value.linesAs(`s${index}`));
  closeSync(file);
}

function checkAfresh(row: Record<string, string>, scenario: Scenario): void {
  const model = scenario.changedModel();
  const fresh = solve(model);
  strictEqual(row.status, fresh.status, row.name);
  if (fresh.status !== 'optimal') return;
  const values = study.hasOnePlan
    ? model.columnNames.map((name, j) => [`value:${name}`, fresh.values[j]] as const)
    : [];
  for (const [heading, value] of [['objective', fresh.objective] as const, ...values]) {
    const isClose = row[heading] !== '' && Math.abs(Number(row[heading]) - value) <= 1e-9 * (1 + Math.abs(value));
    ok(isClose, `${row.name} has ${row[heading]} as its ${heading}, and a fresh solve gives ${value}`);
  }
}

async function checkSummary(csv: Readable, count: number, seed: number): Promise<void> {
  const checked = new Set(new Dice(seed).permutation(count).slice(0, study.checked));
  const scenarios = study.scenarios();
  // The first row is the model's own.
  let index = 0;
  for await (const row of csv.pipe(parse({ columns: true, from: 2, bom: true }))) {
    const scenario = scenarios.next().value;
    strictEqual(row.scenario, `s${index}`);
    // A knockout can leave no way to meet the cell's upkeep.
    ok(row.status === 'optimal' || (row.status === 'infeasible' && !study.hasOnePlan), `${row.name} is ${row.status}`);
    if (checked.has(index++)) checkAfresh(row, scenario);
  }
  strictEqual(index, count);
}

function measureScenarios(count: number) {
  return measure({
    flags: [],
    exitCode: 0,
    write(folder) {
      writeFileSync(join(folder, study.modelName), study.modelText);
      writeTable(folder, count);
    },
    async check(out, summary) {
      await checkSummary(createReadStream(join(out, 'summary.csv')), count, 2);
      await checkSummary(Readable.from(inPieces(summary)), count, 3);
    },
  });
}

/** The parser would keep all the rows of one piece in memory. */
function* inPieces(bytes: Buffer): Generator<Buffer> {
  for (let at = 0; at < bytes.length; at += 2 ** 16) yield bytes.subarray(at, at + 2 ** 16);
}

const tenth = Math.round(COUNT / 10);
const [few, all] = [await measureScenarios(tenth), await measureScenarios(COUNT)];
printFigures({ [`${tenth} scenarios`]: few, [`${COUNT} scenarios`]: all });
console.log(`Every row is in its place, and ${Math.min(study.checked, COUNT)} of each summary equal fresh solves.`);
if (study.mostSecondsAMillion) {
  judge('Time for a million scenarios', (time(all) * 1e6) / COUNT, { most: study.mostSecondsAMillion, unit: 's' });
}
judge('Time for ten times the scenarios', time(all) / time(few), { most: MOST_TIME });
judge('Memory for ten times the scenarios', memory(all) / memory(few), { most: study.mostMemory });
