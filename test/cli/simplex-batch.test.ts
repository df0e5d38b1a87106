import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { TWO_READINGS, workspace } from '../support/batch-cli.js';

describe.each([[['solve']], [['submit', '--local', '--wait']]])('%j', (command) => {
  it('writes two reports and a line for each model, and exits 0 when all have a verdict', async () => {
    const { run, report, text, path } = workspace({
      'models/a b+c%é.SX': TWO_READINGS,
      'models/deep/none.sx': '1 1\n0 1\n-4 1\n',
      'models/notes.md': '',
      'other/endless.sx': '1 0\n0 1\n',
    });
    symlinkSync('..', path('models/deep/loop'));
    symlinkSync('../other/endless.sx', path('models/link.sx'));
    const { code, lines } = await run([...command, 'models', 'other/endless.sx', './models/', '--out', 'out']);
    expect(lines).toEqual([
      'infeasible     deep/none.sx',
      'optimal        a b+c%é.SX  objective 4',
      'skipped        models/notes.md  not a model file',
      'unbounded      endless.sx',
      'unbounded      link.sx',
    ]);
    expect(code).toBe(0);
    expect(report('a b+c%é.SX')).toMatchObject({ status: 'optimal', verified: true, objective: 4 });
    expect(text('deep/none.sx')).toMatch(/infeasible/i);
  });

  it('solves gzipped MPS and LP files, with --relax and --engine', async () => {
    const { run, report } = workspace({
      'm/a.MPS.gz': gzipSync('ROWS\n N c\n L r\nCOLUMNS\n x c -1 r 2\nRHS\n B r 1\nBOUNDS\n BV B x\nENDATA'),
      'm/b.lp.gz': gzipSync('Maximize\n x\nSubject To\n 2 x <= 3\nEnd'),
    });
    const { code, lines } = await run([...command, '--relax', '--engine', 'sparse', 'm', '--out', 'out']);
    expect(lines).toEqual([
      expect.stringMatching(
        /^optimal {8}a.MPS.gz {2}objective -0.5 {2}\(relaxation\) {2}warning: This is the relaxation/,
      ),
      'optimal        b.lp.gz  objective 1.5',
    ]);
    expect(code).toBe(0);
    expect(report('a.MPS.gz')).toMatchObject({ model: { relaxedIntegers: 1 }, solver: { engine: 'sparse' } });
  });

  it('shows warnings on the line, in the totals and in the JSON', async () => {
    const { run } = workspace({
      'm/cut.lp': 'Maximize\n x\nSubject To\n c: x <= 3\n c: x <= 4\nEnd',
      'm/plain.sx': TWO_READINGS,
      'm/tall.sx': '# simplex -d\n1 2  0 1  1 1  2 2',
    });
    const { code, lines, stderr } = await run([...command, 'm', '--out', 'out']);
    expect(lines).toEqual([
      expect.stringMatching(/^optimal +cut.lp {2}objective 3 {2}warning: .*"c"/),
      'optimal        plain.sx  objective 4',
      'optimal        tall.sx  objective -1  warning (1 of 2): The option -d has no effect without -i.',
    ]);
    expect([code, stderr]).toEqual([0, expect.stringContaining('3 models: 3 optimal; 2 with warnings.')]);
    const json = JSON.parse((await run([...command, 'm', '--out', 'out', '--json'])).lines[0]);
    expect([json.withWarnings, json.files.map(({ warnings }) => warnings)]).toEqual([2, [1, 0, 2]]);
  });

  it('reports on a broken and an unreadable file, solves the rest, and exits 1', async () => {
    const { run, report, path } = workspace({ 'm/good.sx': TWO_READINGS, 'm/bad.sx': '1 1\n0 x\n', 'm/empty.sx': '' });
    symlinkSync('nowhere', path('m/gone.sx'));
    const { code, lines } = await run([...command, 'm', '--out', 'out']);
    expect(code).toBe(1);
    expect(lines).toHaveLength(4);
    expect(report('bad.sx')).toMatchObject({ status: 'invalid-input', error: { line: 2 } });
    expect(report('empty.sx').status).toBe('invalid-input');
    expect(report('gone.sx')).toMatchObject({ status: 'failed', error: { code: 'unreadable-file' } });
    expect(report('good.sx').objective).toBe(4);
  });

  it("takes the manual's flags in either case, anywhere before --", async () => {
    const { run, report } = workspace({ '-a.sx': TWO_READINGS });
    expect((await run([...command, '-I', '--out', 'out', '-m3', '-P6', '--', '-a.sx'])).code).toBe(0);
    const source = command[0] === 'solve' ? 'command-line' : 'metadata';
    expect(report('-a.sx')).toMatchObject({
      objective: 0,
      input: { options: { inequalities: { source }, matrixDigits: { value: 3 }, precision: { value: 6 } } },
    });
  });

  it('counts an inequalities folder in the path as typed', async () => {
    const names = ['inequalities/a.sx', 'x/inequalities/y/b.sx', 'plain/c.sx', 'plain/inequalities/d.sx'];
    const { run, report } = workspace(Object.fromEntries(names.map((name) => [name, TWO_READINGS])));
    await run([...command, 'inequalities/a.sx', 'x/inequalities/y', 'inequalities/../plain', '--out', 'out']);
    for (const name of ['a.sx', 'b.sx', 'inequalities/d.sx']) {
      expect(report(name)).toMatchObject({ objective: 0, input: { options: { inequalities: { source: 'folder' } } } });
    }
    expect(report('c.sx').objective).toBe(4);
  });

  it.each([
    [['a', 'b'], 'a/m.sx and b/m.sx would both write the report m.sx.json'],
    [['a', 'missing'], 'missing does not exist'],
    [['docs'], 'no model files in docs'],
    [['a', '-x'], '-x'],
    [['a', '-p'], '-p6'],
    [['a', '--fast'], 'unknown option'],
    [[], 'missing required argument'],
  ])('exits 2 before any work for %j', async (args, message) => {
    const { run, path } = workspace({ 'a/m.sx': TWO_READINGS, 'b/m.sx': TWO_READINGS, 'docs/read.me': '' });
    const { code, stderr } = await run([...command, ...args, '--out', 'out']);
    expect(stderr).toContain(message);
    expect(code).toBe(2);
    expect(existsSync(path('out'))).toBe(false);
  });
});

describe('solve without --out', () => {
  it("prints one file's report, and writes nothing", async () => {
    const { run, path } = workspace({ 'a.sx': TWO_READINGS, 'bad.lp': 'Minimize\n x +' });
    expect(await run(['solve', 'a.sx', '-i'])).toEqual({
      code: 0,
      stderr: '',
      lines: expect.arrayContaining(['OPTIMAL: the minimum is 0.', 'X1 =  0.000000000000']),
    });
    expect((await run(['solve', 'a.sx', '--json'])).lines).toContain('  "objective": 4,');
    expect(await run(['solve', 'bad.lp'])).toMatchObject({
      code: 1,
      lines: expect.arrayContaining([expect.stringMatching(/^INVALID INPUT/)]),
    });
    expect(readdirSync(path('.'))).toEqual(['a.sx', 'bad.lp']);
  });

  it('prints a line for each model of a folder, even for one', async () => {
    expect(await workspace({ 'm/a.sx': TWO_READINGS }).run(['solve', 'm'])).toEqual({
      code: 0,
      lines: ['optimal        a.sx  objective 4'],
      stderr: '1 model: 1 optimal. Add --out DIR to keep the reports.\n',
    });
  });
});

describe('solve', () => {
  it('gives a model that ends its worker a report, and goes on', async () => {
    const { run, report, path } = workspace({
      'm/1-crash.sx': TWO_READINGS,
      'm/2-good.sx': TWO_READINGS,
      'crash.cjs': `
        const fs = require('node:fs');
        const read = fs.readFileSync;
        fs.readFileSync = (path, ...rest) => (/crash.sx$/.test(path) ? process.exit(7) : read(path, ...rest));
        require('node:module').syncBuiltinESMExports();`,
    });
    const preload = { NODE_OPTIONS: `--require ${JSON.stringify(path('crash.cjs'))}` };
    expect((await run(['solve', 'm', '--out', 'out', '--jobs', '1'], preload)).code).toBe(1);
    expect(report('1-crash.sx')).toMatchObject({ status: 'failed', error: { code: 'solver-crashed' } });
    expect(report('2-good.sx').objective).toBe(4);
  });

  it('says so when a report cannot be written', async () => {
    const { run } = workspace({ 'm/sub/a.sx': TWO_READINGS, 'm/b.sx': TWO_READINGS, 'out/sub': 'a file' });
    const { code, lines } = await run(['solve', 'm', '--out', 'out']);
    expect(lines).toEqual([expect.stringMatching(/^no-report +sub\/a.sx/), expect.stringMatching(/^optimal +b.sx/)]);
    expect(code).toBe(1);
  });

  it('keeps a name with control characters on one line, and passes over its own reports', async () => {
    const { run } = workspace({ 'a\n\x1b[2J.sx': TWO_READINGS });
    await run(['solve', '.', '--out', 'out']);
    const { lines } = await run(['solve', '.', '--out', 'out']);
    expect(lines).toEqual([expect.stringMatching(/^optimal +a\P{Cc}+$/u)]);
  });
});

it.each([[['--help']], [['--version']], [['solve', '-h']]])('exits 0 for %j', async (args) => {
  const { code, lines } = await workspace().run(args);
  expect(code).toBe(0);
  expect(lines).not.toEqual([]);
});
