import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/model/input-error.js';
import { readArchive } from '../../src/pack/archive.js';
import { PACK_LIMITS } from '../../src/pack/limits.js';
import { solvePart } from '../../src/pack/solve.js';
import { sourceOfBytes } from '../../src/pack/source.js';
import { writeTgz } from '../../src/pack/tar.js';
import { archiveFixture as fixture, modelWithMinimum as model, tgz } from '../support/packs.js';
import { all } from './run-table.js';

const FOUR = [
  ['s10.sx', 10],
  ['s2.sx', 2],
  ['sub/größe.sx', 3],
  [`${'d'.repeat(90)}/${'n'.repeat(120)}.sx`, 4],
];

async function membersOf(bytes, onSkipped = undefined, limits = {}) {
  const members = [];
  for await (const one of readArchive(sourceOfBytes(bytes), onSkipped, { ...PACK_LIMITS, ...limits }))
    members.push(one);
  return members;
}

/** Each member's name, with its minimum or the code of its error. */
async function rowsOf(bytes, onSkipped = undefined) {
  const solved = await all(solvePart({ job: { key: 'p.zip' } }, await membersOf(bytes, onSkipped)));
  return solved.map(({ row: { name, brief } }) => [name, brief.errorCode ?? brief.objective]);
}

const reportOf = async (job, member) => (await all(solvePart({ job }, [member])))[0].reports.report;

describe('an archive', () => {
  it.each(['python-pax.tar.gz', 'gnu.tgz', 'python.zip', 'stored.zip', 'bzip2.zip', 'zip64.zip', 'piped.zip'])(
    'such as %s gives its models in its own order',
    async (name) => expect(await rowsOf(fixture(name))).toEqual(FOUR),
  );

  it.each([
    ['v7.tar', { 's2.sx': 2 }, []],
    ['latin1.tgz', { 'gr\ufffd\ufffde.sx': 'unknown-encoding' }, []],
    ['windows.zip', { 'sub/größe.sx': 1 }, []],
    ['macos.zip', { 'm/a.sx': 1 }, ['m/.DS_Store']],
    ['outside.zip', { 'up.sx': 1, 'tmp/root.sx': 2, 'drive.sx': 3, 'a/in.sx': 4 }, []],
    ['twice.zip', { 'a.sx': 1, 'a~2.sx': 2, 'a~3.sx': 3, 'a~4.sx': 4 }, []],
    ['lzma.zip', { 'a.sx': 'unknown-compression' }, []],
    ['links.tgz', { 's2.sx': 2, 'hard.sx': 'link-in-archive', 'soft.sx': 'link-in-archive' }, ['up']],
    ['links.zip', { 's2.sx': 2, 'soft.sx': 'link-in-archive' }, ['up']],
  ])('such as %s gives %j', async (name, rows, others) => {
    const skipped = [];
    expect(await rowsOf(fixture(name), (path) => skipped.push(path))).toEqual(Object.entries(rows));
    expect(skipped).toEqual(others);
  });

  it('warns in the report of a later copy, and keeps its suffixes', async () => {
    const bytes = gzipSync(model(1));
    const [, copy] = await membersOf(await writeTgz([1, 2].map(() => ({ name: 'v1.2.sx.gz', bytes }))));
    expect(await reportOf({ key: 'p.tgz' }, copy)).toMatchObject({
      objective: 1,
      input: { key: 'p.tgz/v1.2~2.sx.gz' },
      warnings: [expect.stringContaining('v1.2.sx.gz more than once')],
    });
  });

  it('reads an inner archive as a folder, and lets a bad member spoil its own row alone', async () => {
    const inner = await tgz({ 'a.sx': model(1) });
    const files = { 'bad.sx': 'oops', 'empty.lp': '', 'in.tgz': inner, 'cut.tgz': inner.subarray(0, -4) };
    expect(await rowsOf(await tgz({ ...files, 'z.sx.gz': gzipSync(model(5)) }))).toEqual([
      ['bad.sx', expect.any(String)],
      ['empty.lp', expect.any(String)],
      ['in.tgz/a.sx', 1],
      ['cut.tgz', 'damaged-archive'],
      ['z.sx.gz', 5],
    ]);
  });

  it('is read by few ranges, across which its members may lie', async () => {
    const files = Object.fromEntries([1, 2, 3].map((k) => [`${k}.sx`, model(k) + `#${k}`.repeat(800_000)]));
    const source = sourceOfBytes(gunzipSync(await tgz({ 'big.txt': 'x'.repeat(300_000), ...files })));
    let requests = 0;
    const found = {};
    const read = (start, end) => source.read(start, end).finally(() => requests++);
    for await (const { name, bytes } of readArchive({ ...source, read })) found[name] = bytes.toString();
    expect(Object.keys(files).filter((name) => found[name] !== files[name])).toEqual([]);
    expect(requests).toBe(3);
  });

  it("passes on a failure of its source, which is not the input's fault", async () => {
    const source = sourceOfBytes(gunzipSync(await tgz({ 'a.sx': ' '.repeat(3e6) })));
    const failure = new Error('socket hang up');
    const read = (start, end) => (start > 0 ? Promise.reject(failure) : source.read(start, end));
    await expect(readArchive({ ...source, read }).next()).rejects.toBe(failure);
  });
});

describe('an archive is refused', () => {
  it.each([
    ['encrypted-archive', async () => fixture('encrypted.zip')],
    ['not-an-archive', async () => Buffer.alloc(0)],
    ['not-an-archive', async () => Buffer.from(model(1))],
    ['no-models', () => tgz({ 'notes.txt': 'none' })],
    ['damaged-archive', async () => gzipSync(model(1))],
    ['damaged-archive', async () => fixture('v7.tar').subarray(0, 1024)],
    [
      'damaged-archive',
      async () => Buffer.from(fixture('stored.zip').toString('latin1').replace('10 1 1', '11 1 1'), 'latin1'),
    ],
  ])('as %s (%#)', async (code, make) => {
    await expect(membersOf(await make())).rejects.toMatchObject({ name: 'InputError', code });
  });

  it.each(['gnu.tgz', 'zip64.zip'])('or gives the same bytes, wherever %s is cut or changed', async (name) => {
    const whole = fixture(name);
    const contents = async (bytes) => (await membersOf(bytes)).map((member) => member.bytes?.toString());
    const sound = await contents(whole);
    for (let at = 0; at < whole.length; at += 3) {
      await expect(contents(whole.subarray(0, at)), `cut at ${at}`).rejects.toThrow(InputError);
      const changed = Buffer.from(whole);
      changed[at] ^= 0x10;
      const found = await contents(changed).catch((error) => expect(error).toBeInstanceOf(InputError) && []);
      for (const text of found ?? []) expect([...sound, undefined], `changed at ${at}`).toContain(text);
    }
  });

  it.each([
    ['python.zip', { members: 3 }, '3 models'],
    ['gnu.tgz', { entries: 3 }, '3 files and folders'],
    ['python.zip', { entries: 3 }, '3 files and folders'],
    ['python.zip', { unpackedBytes: 50 }, '50 bytes after unpacking'],
    ['gnu.tgz', { unpackedBytes: 2000 }, '2000 bytes after unpacking'],
  ])('if %s is past the limit %j', async (name, limits, words) => {
    await expect(membersOf(fixture(name), undefined, limits)).rejects.toThrow(`limit of ${words}`);
  });

  it('if archives lie too deep within it', async () => {
    const three = await tgz({ 'b.tgz': await tgz({ 'c.zip': fixture('windows.zip') }) });
    expect(await rowsOf(three)).toEqual([['b.tgz/c.zip/sub/größe.sx', 1]]);
    await expect(membersOf(await tgz({ 'a.tgz': three }))).rejects.toThrow('limit of 3 levels');
  });
});

describe("a member's options", () => {
  const flags = { words: '-i', source: 'metadata' };
  it.each([
    ['comment', { key: 'inequalities/p.zip' }, 'a.sx', '# simplex -i\n'],
    ['metadata', { key: 'inequalities/p.zip', flags }, 'a.sx', ''],
    ['folder', { key: 'inequalities/p.zip' }, 'a.sx', ''],
    ['folder', { key: 'p.zip' }, 'inequalities/a.sx', ''],
    ['default', { key: 'inequalities.zip' }, 'a.sx', ''],
  ])('come from the %s for %j and %s', async (source, pack, name, comment) => {
    const { input } = await reportOf(pack, { name, bytes: Buffer.from(comment + model(1)) });
    expect(input.options.inequalities).toEqual({ source, value: source !== 'default' });
  });
});
