import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, openSync, readdirSync, readFileSync, rmSync, statSync, truncateSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { TIED, tiedTable } from '../pack/run-table.js';
import { BATCH_CLI, workspace } from '../support/batch-cli.js';
import { modelWithMinimum, tgz } from '../support/packs.js';
import { needsTable, pricedModel } from '../support/tables.js';

/** Makes a worker reply for each model at once. After STOP_AFTER replies it waits for the file `go`. It crashes on CRASH_ON. */
const PAUSE = `
  const { isMainThread, MessagePort } = require('node:worker_threads');
  const fs = require('node:fs');
  if (!isMainThread) {
    let [now, replies] = [0, 0];
    performance.now = () => (now += 1000);
    const post = MessagePort.prototype.postMessage;
    MessagePort.prototype.postMessage = function (message, ...rest) {
      const isReply = message?.rows !== undefined;
      if (isReply && process.env.CRASH_ON && message.rows.includes(process.env.CRASH_ON)) process.exit(7);
      post.call(this, message, ...rest);
      if (!isReply || ++replies !== Number(process.env.STOP_AFTER)) return;
      while (!fs.existsSync('go')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    };
  }`;

function folder(files) {
  const space = workspace({ ...files, 'pause.cjs': PAUSE });
  const preload = { NODE_OPTIONS: `--require ${JSON.stringify(space.path('pause.cjs'))}` };
  /** Starts `solve`, and resolves once it has printed `count` lines and stands still. */
  async function paused(args, count) {
    const child = spawn(process.execPath, [BATCH_CLI, 'solve', ...args, '--out', 'out', '--jobs', '1'], {
      cwd: space.path('.'),
      env: { ...process.env, ...preload, STOP_AFTER: String(count) },
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    let printed = '';
    child.stdout.on('data', (chunk) => {
      printed += chunk;
    });
    const ended = once(child, 'close');
    await vi.waitFor(() => expect(printed.split('\n').length).toBe(count + 1), 50_000);
    const finish = () => {
      space.write('go', '');
      return ended;
    };
    return { stop: (signal) => child.kill(signal) && ended, finish };
  }
  const solve = (...args) => space.run(['solve', ...args, '--out', 'out']);
  const read = (name) => readFileSync(space.path(name), 'utf8');
  const saved = () => readdirSync(space.path('out'), { recursive: true }).sort();
  return { ...space, preload, paused, solve, read, saved };
}

const THREE = { 'm/a.sx': modelWithMinimum(1), 'm/b.sx': modelWithMinimum(2), 'm/sub/c.sx': modelWithMinimum(3) };

describe.skipIf(process.platform === 'win32')('an interrupted solve', () => {
  const TABLE = ['tied.lp.scenarios.csv', '--decisions', 'csv'];
  const FILES = { 'tied.lp': TIED, [TABLE[0]]: tiedTable(40) };

  it('saves what it has, and the same command ends as an unbroken run does', async () => {
    const { paused, solve, rows, read, saved } = folder(FILES);
    const result = () => [rows('name', 'status', 'objective', 'iterations'), read('out/decisions.csv'), saved()];
    const { lines } = await solve(...TABLE);
    const unbroken = result();

    expect(await (await paused(TABLE, 7)).stop('SIGINT')).toEqual([null, 'SIGINT']);
    expect(rows('scenario', 'status')).toEqual(lines.map((_, k) => [`s${k}`, k < 7 ? 'optimal' : 'missing']));
    expect(unbroken[1]).toContain(read('out/decisions.csv'));
    expect(read('out/summary.html')).toContain('This run was interrupted');

    expect(await solve(...TABLE)).toEqual({ code: 0, lines, stderr: expect.stringContaining('solved 7 of 40') });
    expect(result()).toEqual(unbroken);
  });

  it('goes on after it was killed, even in the middle of saving an outcome', async () => {
    const { paused, solve, read, path } = folder(FILES);
    await solve(...TABLE);
    const unbroken = read('out/decisions.csv');
    await (await paused(TABLE, 12)).stop('SIGKILL');
    const journal = path('out/.simplex-unfinished.jsonl');
    truncateSync(journal, statSync(journal).size - 5);
    expect((await solve(...TABLE)).stderr).toContain('solved 11 of 40');
    expect(read('out/decisions.csv')).toBe(unbroken);
  });

  it('solves no file again, unless its report is gone', async () => {
    const { paused, solve, path, rows } = folder({ ...THREE, 'm/z.tgz': await tgz({ 'd.sx': modelWithMinimum(4) }) });
    await (await paused(['m'], 3)).stop('SIGTERM');
    const { ino, mtimeMs } = statSync(path('out/a.sx.json'));
    rmSync(path('out/b.sx.json'));
    expect((await solve('m')).code).toBe(0);
    expect(statSync(path('out/a.sx.json'))).toMatchObject({ ino, mtimeMs });
    expect(existsSync(path('out/b.sx.json'))).toBe(true);
    expect(rows('objective').flat()).toEqual(['1', '2', '3', '4']);
  });

  it("starts afresh if a table's model has changed", async () => {
    const { paused, solve, write, rows } = folder({ 'p.lp': pricedModel(1), 'p.lp.scenarios.csv': needsTable(3) });
    await (await paused(['p.lp.scenarios.csv'], 2)).stop('SIGINT');
    write('p.lp', pricedModel(2));
    expect((await solve('p.lp.scenarios.csv')).stderr).toContain('starts afresh');
    expect(rows('objective').flat()).toEqual(['2', '4', '6']);
  });

  it("leaves nothing of an earlier run's beside its own reports", async () => {
    const { paused, solve, write, saved, report } = folder(THREE);
    await solve('m');
    write('m/a.sx', modelWithMinimum(9));
    await (await paused(['m'], 1)).stop('SIGKILL');
    expect(saved().filter((name) => !name.startsWith('.'))).toEqual(['a.sx.json', 'a.sx.txt']);
    expect(report('a.sx').objective).toBe(9);
  });
});

describe('a file that is saved during solve', () => {
  it('leaves a table, its model and their other rows with the version that they began with', async () => {
    const files = { 'm/a.sx': modelWithMinimum(1), 'm/p.lp': pricedModel(1), 'm/p.lp.scenarios.csv': needsTable(3) };
    const { paused, write, rows } = folder(files);
    const run = await paused(['m'], 1);
    write('m/p.lp', pricedModel(2));
    write('m/p.lp.scenarios.csv', needsTable(3, 5));
    expect(await run.finish()).toEqual([0, null]);
    expect(rows('objective').flat()).toEqual(['1', '1', '1', '2', '3']);
  });

  it('gives an archive a report that says so', async () => {
    const pack = await tgz({ 'b.sx': modelWithMinimum(2) });
    const { paused, write, report } = folder({ 'm/a.sx': modelWithMinimum(1), 'm/p.tgz': pack });
    const run = await paused(['m'], 1);
    write('m/p.tgz', await tgz({ 'b.sx': modelWithMinimum(3) }));
    expect(await run.finish()).toEqual([1, null]);
    expect(report('p.tgz').error.message).toContain('saved again');
  });
});

describe('the report folder', () => {
  it("loses the reports of models that are gone, and keeps another command's", async () => {
    const pack = (...names) => tgz(Object.fromEntries(names.map((name) => [name, modelWithMinimum(1)])));
    const { solve, write, path, saved } = folder({
      ...THREE,
      'm/p.tgz': await pack('x.sx', 'y.sx'),
      'other/o.sx': modelWithMinimum(1),
    });
    await solve('other');
    await solve('m');
    rmSync(path('m/sub'), { recursive: true });
    write('m/p.tgz', await pack('y.sx'));
    expect((await solve('m')).stderr).toContain('1 report that is not of this run');
    expect(saved().filter((name) => /\.json$|sub/.test(name))).toEqual([
      'a.sx.json',
      'b.sx.json',
      'o.sx.json',
      'p.tgz/y.sx.json',
    ]);
  });

  it('may be the one that holds the pack, time after time', async () => {
    const { run, read } = folder({ 'm/plans.tgz': await tgz({ 'a.sx': modelWithMinimum(1) }) });
    for (const path of ['m/plans.tgz', 'm']) {
      expect(await run(['solve', path, '--out', 'm'])).toMatchObject({
        code: 0,
        lines: [expect.stringMatching(/^optimal/)],
      });
      expect(read('m/summary.csv')).toContain('plans.tgz.reports/a.sx.txt');
      expect(read('m/plans.tgz.reports/a.sx.txt')).toContain('the minimum is 1');
    }
  });

  it.each([['summary.csv'], ['summary.html'], ['decisions'], ['decisions.csv', '--decisions', 'csv']])(
    "is refused before any work if the user's own %s lies there",
    async (name, ...flags) => {
      const { solve, read, saved } = folder({ ...THREE, [`out/${name}`]: 'mine' });
      expect(await solve('m', ...flags)).toMatchObject({ code: 2, stderr: expect.stringContaining(name) });
      expect([saved(), read(`out/${name}`)]).toEqual([[name], 'mine']);
    },
  );

  it("keeps a user's own file that has a report's name, or that of other decisions", async () => {
    const { solve, read } = folder({ ...THREE, 'out/a.sx.json': '{"mine":1}', 'out/decisions.csv': 'mine' });
    expect(await solve('m')).toMatchObject({
      code: 1,
      lines: expect.arrayContaining([expect.stringMatching(/^no-report +a.sx/)]),
    });
    expect([read('out/a.sx.json'), read('out/decisions.csv')]).toEqual(['{"mine":1}', 'mine']);
  });

  it('holds the decisions of the last run alone', async () => {
    const { solve, saved } = folder({ 'a.sx': modelWithMinimum(1) });
    const decisionsAfter = async (...flags) =>
      (await solve('a.sx', ...flags)) && saved().filter((name) => name.startsWith('decisions'));
    expect(await decisionsAfter()).toEqual(['decisions', 'decisions/001.parquet']);
    expect(await decisionsAfter('--decisions', 'csv')).toEqual(['decisions.csv']);
    expect(await decisionsAfter('--decisions', 'none')).toEqual([]);
  });

  it.skipIf(!existsSync('/dev/full'))('gets its summary even if standard output is full', async () => {
    const { path, rows } = folder(THREE);
    const stdio = ['ignore', openSync('/dev/full', 'w'), 'ignore'];
    const child = spawn(process.execPath, [BATCH_CLI, 'solve', 'm', '--out', 'out'], { cwd: path('.'), stdio });
    expect(await once(child, 'close')).toEqual([1, null]);
    expect(rows('objective').flat()).toEqual(['1', '2', '3']);
  });
});

it('gives a scenario that ends its worker a failed row, and solves the others', async () => {
  const { run, rows, preload } = folder({ 'p.lp': pricedModel(1), 'p.lp.scenarios.csv': needsTable(4) });
  expect((await run(['solve', 'p.lp.scenarios.csv', '--out', 'out'], { ...preload, CRASH_ON: '/s2"' })).code).toBe(1);
  expect(rows('scenario', 'objective', 'errorCode').map(String)).toEqual([
    's1,1,',
    's2,,solver-crashed',
    's3,3,',
    's4,4,',
  ]);
});
