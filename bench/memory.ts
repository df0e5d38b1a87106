/** Solves transport models of growing size, each in a process of its own, and sets peak memory against their size. */
import { execFileSync } from 'node:child_process';
import { solve } from '../src/index.js';
import { transportModel } from './models.js';

const SIDES = [125, 250, 500, 1000];
const megabytes = (): number => process.resourceUsage().maxRSS / 1024;

if (process.argv[2]) {
  const side = Number(process.argv[2]);
  const idle = megabytes();
  const model = transportModel(side, side, 1);
  const began = performance.now();
  const { status, engine } = solve(model);
  const row = {
    model: model.name,
    status,
    engine,
    seconds: Math.round(performance.now() - began) / 1000,
    nonzeros: model.matrix.value.length,
    'rows x columns': model.cost.length * model.rowLower.length,
    'peak MB': Math.round(megabytes()),
    'bytes a nonzero': Math.round(((megabytes() - idle) * 2 ** 20) / model.matrix.value.length),
  };
  console.log(JSON.stringify(row));
} else {
  const run = (side: number): string =>
    execFileSync(process.execPath, [...process.execArgv, process.argv[1], String(side)], { encoding: 'utf8' });
  console.table(SIDES.map((side) => JSON.parse(run(side))));
}
