import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, expect, it } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'simplex-command-'));
afterAll(() => rmSync(folder, { recursive: true }));
const outfile = join(folder, 'simplex.cjs');
const entryPoints = ['src/cli/simplex.ts'];
const { metafile } = buildSync({ entryPoints, outfile, bundle: true, platform: 'node', metafile: true });

const simplex = (input, ...words) =>
  spawnSync(process.execPath, [outfile, ...words], { input, encoding: 'utf8', maxBuffer: 1e8 });
const EXAMPLE_2 = readFileSync('samples/inequalities/example2.sx');
const WIDE = `20000 0 0 ${'-1 '.repeat(20000)}`;

it("prints the manual's first example", () => {
  expect(simplex(readFileSync('samples/example1.sx'))).toMatchObject({
    status: 0,
    stderr: '',
    stdout: `Variable names:

1-th variable is a
2-th variable is b
3-th variable is c
4-th variable is z1
5-th variable is z2

A feasible solution is found.

Solution:

a =  4.000000000000
b =  4.000000000000
c =  0.000000000000
z1 =  0.000000000000
z2 =  4.000000000000

The value of the objective function is  -33.000000000000
`,
  });
});

it('prints the minimum on the dual route too', () => {
  const dual = simplex(EXAMPLE_2, '-I');
  expect(dual.stdout).toMatch(/c = {2}0\.0{12}\n\nThe value of the objective function is {2}-33\.0{12}\n$/);
  expect(dual.stderr).toBe('');
  expect(simplex(EXAMPLE_2, '-i', '-n').stdout).toBe(dual.stdout);
});

it('prints the matrix and the trace', () => {
  expect(simplex(EXAMPLE_2, '-i', '-n', '-m4', '-t').stdout).toMatch(/Step 1 .*Resulting.*objective +-33\.0000 /s);
});

it('explains the names in a trace of the dual problem', () => {
  expect(simplex(EXAMPLE_2, '-i', '-t').stdout).toMatch(/its dual value.*Step 1 \(dual problem/s);
});

it.each([
  ['overbooked', 'infeasible'],
  ['unlimited-resale', 'unbounded'],
])('exits 0 for %s, which is %s', (name, verdict) => {
  const { status, stdout } = simplex(readFileSync(`samples/inequalities/${name}.sx`), '-i');
  expect(status).toBe(0);
  expect(stdout).toContain(`The problem is ${verdict}`);
  expect(stdout).not.toContain('Solution');
});

it('exits 2 for bad input or usage, and 0 for --help', () => {
  expect(simplex('1 1 x')).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('line 1, column 5'),
  });
  expect(simplex('', 'a.sx')).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('Usage') });
  expect(simplex('', '--help')).toMatchObject({ status: 0, stdout: expect.stringContaining('Usage') });
});

it('explains infeasible and unbounded models in full, unless told not to', () => {
  const overbooked = readFileSync('samples/inequalities/overbooked.sx');
  expect(simplex(overbooked, '-i').stdout).toContain('4 tables + 2 chairs <= 200');
  expect(simplex(overbooked, '-i', '--no-explain').stdout).not.toContain('<= 200');
  const chain = Array.from({ length: 60 }, (_, i) => [
    0,
    ...Array.from({ length: 61 }, (_, j) => +(j === i) - +(j === i + 1)),
  ]);
  const { stdout } = simplex(`61 60 0 ${'1 '.repeat(61)} ${chain.flat().join(' ')}`);
  expect(stdout.match(/^X\d+ +0 +\+1$/gm)).toHaveLength(61);
});

it('warns on standard error where the rows look like inequalities', () => {
  const { stdout, stderr } = simplex(EXAMPLE_2);
  expect(stderr).toMatch(/^simplex: warning: .*more rows than variables.*say -i/);
  expect(stdout).toMatch(/The value of the objective function is {2}-15\.6+7\n$/);
});

it('writes all of a large output to a pipe', () => {
  expect(simplex(WIDE).stdout).toMatch(/X20000 = {2}0\.0{12}\n\nThe value.*\n$/);
});

it('ends quietly when its reader goes away', async () => {
  const child = spawn(process.execPath, [outfile]);
  child.stdout.once('data', () => child.stdout.destroy());
  child.stdin.end(WIDE);
  expect(await Promise.all([once(child, 'exit'), child.stderr.toArray()])).toEqual([[0, null], []]);
});

it('loads no package, and of Node only buffers, the file system and the means to load zlib later', () => {
  expect(Object.keys(metafile.inputs).filter((path) => !path.startsWith('src/'))).toEqual([]);
  const imports = Object.values(metafile.outputs).flatMap((output) => output.imports.map(({ path }) => path));
  expect(new Set(imports)).toEqual(new Set(['node:buffer', 'node:fs', 'node:module']));
});
