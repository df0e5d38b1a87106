/** glpsol solves what `convert` writes. Run by `npm run test:peers`, since it needs glpsol on the PATH. */
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { negated } from '../../src/formats/write/write.js';
import { awkwardModel, CORNER_MODELS, textOf } from '../support/awkward-models.js';
import { workspace } from '../support/batch-cli.js';
import { oracle } from '../support/oracle.js';

const FILES = ['samples', 'test/fixtures/tools'].flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => /\.(sx|mps|lp)$/.test(name))
    .map((name) => `${folder}/${name}`),
);

function glpsol(path, format) {
  execFileSync('glpsol', [format === 'lp' ? '--lp' : '--freemps', path, '--nopresol', '--write', `${path}.sol`]);
  const solution = readFileSync(`${path}.sol`, 'utf8');
  const [, wholeOptimum] = /^s mip \d+ \d+ o (\S+)/m.exec(solution) ?? [];
  if (wholeOptimum) return Number(wholeOptimum);
  const [, primal, dual, objective] = /^s bas \d+ \d+ (\w) (\w) (\S+)/m.exec(solution);
  if (primal === 'f' && dual === 'f') return Number(objective);
  if (primal === 'n') return 'infeasible';
  return primal === 'f' && dual === 'n' ? 'unbounded' : `no verdict: ${primal} ${dual}`;
}

const verdictOf = ({ status, objective }) => (status === 'optimal' ? objective : status);
const near = (verdict, sign) => (typeof verdict === 'number' ? expect.closeTo(sign * verdict, 7) : verdict);

describe.each(['mps', 'lp'])('glpsol, given %s', (format) => {
  const name = `model.${format}`;

  function expectVerdict(folder, model, verdict, message) {
    // glpsol's MPS has no way to say "maximise".
    const negate = format === 'mps' && model.sense === 'maximize';
    folder.write(name, textOf(negate ? negated(model) : model, format));
    expect(glpsol(folder.path(name), format), message).toEqual(near(verdict, negate ? -1 : 1));
  }

  it.each(FILES)('agrees on %s', async (file) => {
    const { run, path, report, text } = workspace();
    await run(['solve', resolve(file), '--out', 'out']);
    const negate = format === 'mps' && /^OPTIMAL: the maximum/.test(text(basename(file)));
    expect(await run(['convert', resolve(file), name, ...(negate ? ['--minimize'] : [])])).toMatchObject({ code: 0 });
    expect(glpsol(path(name), format)).toEqual(near(verdictOf(report(basename(file))), negate ? -1 : 1));
  });

  it.each(CORNER_MODELS)('agrees on %s', (title, model, verdict) => expectVerdict(workspace(), model, verdict, title));

  it('agrees on random models with awkward names', () => {
    const folder = workspace();
    for (let seed = 1; seed <= 300; seed++) {
      const model = awkwardModel(seed);
      expectVerdict(folder, model, verdictOf(oracle(model)), `seed ${seed}`);
    }
  });
});
