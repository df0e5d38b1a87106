import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { readModel, solve } from '../../src/index.js';
import { BATCH_CLI, TWO_READINGS, workspace } from '../support/batch-cli.js';

const SAMPLE = readFileSync('samples/workshop.lp', 'utf8');
const optimum = (path, format) => solve(readModel(readFileSync(path), { format })).objective;

it('writes the format that the suffix names, compressed on request', async () => {
  const { run, path } = workspace({ 'a.lp': SAMPLE });
  expect(await run(['convert', 'a.lp', 'b.mps.gz'])).toMatchObject({ code: 0, lines: [] });
  expect(gunzipSync(readFileSync(path('b.mps.gz'))).toString()).toMatch(/^OBJSENSE\n +MAX$/m);
  expect(await run(['convert', 'a.lp', 'b.lp.bz2'])).toMatchObject({ code: 2 });
  expect(existsSync(path('b.lp.bz2'))).toBe(false);
  await run(['convert', 'b.mps.gz', 'c.lp']);
  expect(optimum(path('c.lp'), 'lp')).toBeCloseTo(optimum(path('a.lp'), 'lp'), 9);
});

it('negates a maximisation for --minimize, and says so in the file', async () => {
  const { run, path } = workspace({ 'a.lp': SAMPLE });
  await run(['convert', 'a.lp', 'b.mps', '--minimize']);
  expect(readFileSync(path('b.mps'), 'utf8')).toMatch(/^\* The objective is negated/);
  expect(optimum(path('b.mps'), 'mps')).toBeCloseTo(-optimum(path('a.lp'), 'lp'), 9);
});

it.each([
  [['a.sx'], '= 4', 'equations'],
  [['a.sx', '-', '-i'], '<= 4', 'inequalities'],
  [['inequalities/a.sx'], '<= 4', 'inequalities'],
])('prints %j with its rows read as by solve', async (words, side, reading) => {
  const { run } = workspace({ 'a.sx': TWO_READINGS, 'inequalities/a.sx': TWO_READINGS });
  const { lines, stderr } = await run(['convert', ...words, '--to', 'lp']);
  expect(lines).toContain(` R1: + X1 ${side}`);
  expect(stderr).toContain(`read as ${reading}`);
});

it('reads a file in a folder named "inequalities" alike from within that folder', () => {
  const cwd = workspace({ 'inequalities/e.sx': TWO_READINGS }).path('inequalities');
  const { stdout } = spawnSync(process.execPath, [BATCH_CLI, 'convert', 'e.sx', '--to', 'lp'], {
    cwd,
    encoding: 'utf8',
  });
  expect(stdout).toContain('<= 4');
});

it('writes an integer model as it is, or on request as its relaxation', async () => {
  const { run, path } = workspace({ 'a.lp': 'max x\nst 2 x <= 3\ngeneral\n x\nend' });
  expect((await run(['convert', 'a.lp', '--to', 'mps'])).lines.join()).toContain('INTORG');
  expect((await run(['convert', 'a.lp', 'b.mps', '--relax'])).stderr).toContain('relaxation');
  expect(optimum(path('b.mps'), 'mps')).toBe(1.5);
});

it.each([
  [['a.lp'], 2, '--to'],
  [['a.lp', 'b.sx'], 2, '.mps or .lp'],
  [['a.lp', 'b.lp', '--to', 'mps'], 2, 'does not fit'],
  [['a.lp', './a.lp'], 2, 'is the input'],
  [['gone.lp', 'b.mps'], 2, 'no file'],
  [['a.lp', 'gone/b.mps'], 1, 'Cannot write gone/b.mps'],
])('refuses %j and changes nothing', async (words, code, message) => {
  const { run, path } = workspace({ 'a.lp': SAMPLE });
  expect(await run(['convert', ...words])).toMatchObject({ code, stderr: expect.stringContaining(message) });
  expect(readdirSync(path('.'))).toEqual(['a.lp']);
  expect(readFileSync(path('a.lp'), 'utf8')).toBe(SAMPLE);
});
