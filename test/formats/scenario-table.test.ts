import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { contentsOf, rowsOf, tableOf } from './table-contents.js';

const PLAIN = 'scenario,cost:chairs,rhs:wood\ndear,4.5,\nshort,,-6\n';
const CONTENTS = [
  ['cost:chairs', 'rhs:wood'],
  ['dear', 4.5, null],
  ['short', null, -6],
];
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('a table as people save it', () => {
  it.each([
    ['commas', PLAIN],
    ['semicolons and decimal commas', PLAIN.replaceAll(',', ';').replace('.', ',')],
    ['tabs', PLAIN.replaceAll(',', '\t')],
    ['a separator that it names', `sep=~\n${PLAIN.replaceAll(',', '~')}`],
    ['a separator that it no longer has', `sep=;\n${PLAIN}`],
    ['a byte order mark before a quote', `\ufeff${PLAIN.replace('scenario', '"scenario"')}`],
    ['UTF-16', utf16(`\ufeff${PLAIN.replaceAll(',', '\t').replaceAll('\n', '\r\n')}`)],
    ['big-endian UTF-16', utf16(`\ufeff${PLAIN}`).swap16()],
    ['gzip', gzipSync(PLAIN)],
    ['gzip and UTF-16', gzipSync(utf16(`\ufeff${PLAIN}`))],
    ["R's quotes and NA", '"","scenario","cost:chairs","rhs:wood"\n"1","dear",4.5,NA\n"2","short",NA,-6\n'],
    ['the line ends of an old Mac', PLAIN.replaceAll('\n', '\r')],
    ["Python's doubled line ends", PLAIN.replaceAll('\n', '\r\r\n')],
    ['no last line end', PLAIN.trimEnd()],
    ['a DOS end mark', `${PLAIN}\x1a`],
    ['quotes and spaces', ' "scenario" , " COST : chairs ",Rhs:wood\n"dear", "4.5" ,""\n short , , -6 \n'],
    ['a quoted decimal comma', PLAIN.replace('4.5', '"4,5"')],
    ['a title', `Cost: what if,,\n"Prices\nof ""May""",2024,\n,,\n${PLAIN}`],
    ['a title with a stray quote', `"Prices\n${PLAIN}`],
    ['empty rows and comments', `\n${PLAIN.replace('\nshort', '\n\n,,\n# winter\n  \nshort')},,\n`],
    ['the fences of a code block', `\`\`\`csv\n${PLAIN}\`\`\`\n`],
    ['the heading again', PLAIN.replace('short', 'scenario,Cost:chairs,rhs:wood\nshort')],
    ["pandas' index", ',scenario,cost:chairs,rhs:wood\n0,dear,4.5,\n1,short,,-6.0\n'],
    ["pandas' index, twice", ',Unnamed: 0,case,cost:chairs,rhs:wood\n0,0,dear,4.5,\n1,1,short,,-6\n'],
    ["the names as pandas' index", PLAIN.replace('scenario', '')],
    ['the names last', 'cost:chairs,rhs:wood,Name\n4.5,,dear\n,-6,short\n'],
    ['remarks', 'what,cost:chairs,Notes,rhs:wood,# by\ndear,4.5,"a, b",,Ann\nshort,,,-6,\n'],
    ['a separator after each row', 'scenario,cost:chairs,rhs:wood\ndear,4.5,,\nshort,,-6,\n'],
    ['prices as they are shown', 'scenario;cost:chairs;rhs:wood\ndear;4,50 €;\nshort;;−6\n'],
  ])('is read with %s', async (_, table) => {
    expect(await contentsOf(table)).toEqual(CONTENTS);
  });

  it('numbers the scenarios that have no name', async () => {
    expect(await contentsOf('cost:x\n4,5\n\n3\n')).toEqual([['cost:x'], ['scenario 1', 4.5], ['scenario 2', 3]]);
  });

  it('keeps the colons, commas and accents of names', async () => {
    const table = 's,"cost:a:b,c",upper:ship[2,3],rhs:Größe\n"März, 5"" nails",1,2,3\n5" nails,1,2,3\n';
    expect(await contentsOf(table)).toEqual([
      ['cost:a:b,c', 'upper:ship[2,3]', 'rhs:Größe'],
      ['März, 5" nails', 1, 2, 3],
      ['5" nails', 1, 2, 3],
    ]);
  });
});

describe('a number such as 1,234', () => {
  const AMBIGUOUS = 'ambiguous-number';
  it.each([
    [',', '7', 1.234, AMBIGUOUS],
    [',', '0.5', 1.234, AMBIGUOUS],
    ['\t', '7', 1.234, AMBIGUOUS],
    ['\t', '0,5', AMBIGUOUS, 1.234],
    [';', '7', AMBIGUOUS, AMBIGUOUS],
    [';', '0,5', AMBIGUOUS, 1.234],
    [';', '0.5', 1.234, AMBIGUOUS],
    [';', '1.000,5', AMBIGUOUS, 1.234],
  ])(
    'with the separator %j and %s elsewhere is %s with a point and %s with a comma',
    async (separator, other, point, comma) => {
      const lines = ['s|cost:x', 'a|1.234', 'b|"1,234"', `c|${other}`].join('\n').replaceAll('|', separator);
      expect((await contentsOf(lines)).slice(1, 3)).toEqual([
        ['a', point],
        ['b', comma],
      ]);
    },
  );
});

it('reads every plain decimal as the nearest double', async () => {
  const digits = (most: number) => fc.stringMatching(new RegExp(`^\\d{1,${most}}$`));
  const decimal = fc.tuple(fc.constantFrom('', '-'), digits(9), fc.option(digits(9)));
  const cells = fc
    .sample(decimal, { seed: 1, numRuns: 500 })
    .map(([sign, whole, part]) => sign + whole + (part === null ? '' : `.${part}`));
  const rows = await contentsOf(`s,cost:x\nfirst,0.5\n${cells.map((cell, k) => `s${k},${cell}\n`).join('')}`);
  expect(rows.slice(2).map(([, number]) => number + 0)).toEqual(cells.map((cell) => Number(cell) + 0));
});

it.each(['-', '1.2.3', '1-2', '--1'])('does not take %s for a number', async (cell) => {
  expect((await contentsOf(`s,cost:x\na,0.5\nb,${cell}\n`))[2]).toEqual(['b', 'invalid-number']);
});

describe('a bad row', () => {
  it.each([
    ['bad,"4.5,', 'stray-quote'],
    ['bad,"4"5,', 'stray-quote'],
    ['bad,4,5,6', 'extra-cell'],
    ['bad,4,5,', 'extra-cell'],
    ['bad,10%,', 'invalid-number'],
    ['bad,1e999,', 'invalid-number'],
    ['bad,0x10,', 'invalid-number'],
  ])('such as %s spoils no other', async (line, code) => {
    const contents = await contentsOf(PLAIN.replace('short', `${line}\n"short"`));
    expect(contents.splice(2, 1)[0][1]).toBe(code);
    expect(contents).toEqual(CONTENTS);
  });

  it('that leaves its last cells out, or looks like a total, has a warning', async () => {
    const rows = await rowsOf(`${PLAIN}Total,4.5,-6\nbrief,4\n`);
    expect(rows.map(({ warning }) => warning)).toEqual([
      undefined,
      undefined,
      expect.stringContaining('adds up'),
      expect.stringContaining('fewer cells'),
    ]);
  });

  it('is one in which the file ends', async () => {
    expect(await contentsOf(`${PLAIN}cut,4`)).toEqual([...CONTENTS, ['cut', 'cut-short']]);
  });

  it('with an unclosed quote leaves the next ones their own lines', async () => {
    const lines = Array.from({ length: 3000 }, (_, k) => (k % 2 ? `s${k},${k}` : `s${k},"${k}`));
    const contents = await contentsOf(`s,cost:x\n${lines.join('\n')}\n`);
    expect(contents.slice(1)).toEqual(lines.map((_, k) => [`s${k}`, k % 2 ? k : 'stray-quote']));
  });
});

it.each([
  ['', { code: 'no-heading' }],
  ['\nscenario,chairs\ndear,4\n', { code: 'no-heading', line: 2 }],
  ['Title\ns,cost:x\n,\n', { code: 'no-scenarios', line: 2 }],
  [
    's,cost:x,costs:y\na,1,2',
    { code: 'unknown-heading', line: 1, column: 3, message: expect.stringContaining('"cost:"') },
  ],
  ['s,cost:x,y\na,1,2', { code: 'unknown-heading', column: 3 }],
  ['s,cost:x,COST: x\na,1,2', { code: 'repeated-change', column: 3 }],
  ['objectve,cost:x\nmin x,2\n', { code: 'unknown-heading', column: 1 }],
  [`${PLAIN}dear,5,\n`, { code: 'repeated-scenario', line: 4, message: expect.stringContaining('line 2') }],
  ['%PDF-1.4', { code: 'not-text', message: expect.stringContaining('Save the sheet as CSV') }],
  [utf16(PLAIN), { code: 'not-text', message: expect.stringContaining('--encoding utf-16le') }],
  [gzipSync(PLAIN).subarray(0, -9), { code: 'damaged-gzip' }],
  [gzipSync(`s,cost:x\n${'1'.repeat(2 ** 24 + 1)}`), { code: 'too-large', line: 2 }],
])('refuses the whole of a file that is no table (%#)', async (table, error) => {
  await expect(tableOf(table)).rejects.toMatchObject(error);
});

describe('a table in a code page', () => {
  const table = Buffer.from('scenario,cost:x,notes\n\xd820,4 \x80,\n', 'latin1');

  it('is read in the encoding that is named', async () => {
    expect(await contentsOf(table, 'windows-1252')).toEqual([['cost:x'], ['Ø20', 4]]);
  });

  it('is refused at a name that is not UTF-8', async () => {
    const error = { code: 'unknown-encoding', line: 2, column: 1, message: expect.stringContaining('--encoding') };
    await expect(tableOf(table)).rejects.toMatchObject(error);
  });

  it('needs no encoding for its title and remarks', async () => {
    const remarked = Buffer.from('Gr\xf6\xdfe\nscenario,cost:x,notes\na,4,M\xe4rz\n', 'latin1');
    expect(await contentsOf(remarked)).toEqual([['cost:x'], ['a', 4]]);
  });
});

describe('a second heading', () => {
  it.each([
    ['scenario,cost:chairs', 'scenario,cost:armchairs', 2],
    ['scenario,cost:chairs,rhs:wood', 'scenario,rhs:wood,cost:chairs', 2],
    ['scenario,cost:chairs,rhs:wood', 'scenario,cost:chairs', 3],
    ['scenario,cost:chairs', 'scenario,cost:chairs,rhs:wood', 3],
    ['scenario,cost:chairs', 'cost:chairs,scenario', 1],
    ['cost:chairs,scenario', 'scenario,cost:chairs', 1],
    ['scenario,cost:chairs,notes', 'scenario,notes,cost:chairs', 2],
    ['scenario,cost:chairs,notes', 'notes,cost:chairs,scenario', 3],
    ['cost:chairs', 'cost:tables', 1],
  ])('refuses the table if %s becomes %s', async (first, second, column) => {
    const read = tableOf(`${first}\n1,2\n\n${second}\n3,4\n`.replaceAll(',', ';'));
    await expect(read).rejects.toMatchObject({ code: 'different-heading', line: 4, column });
  });

  it('is passed over if it only spells the first in another way', async () => {
    const table = 's,upper:ship[2,3],rhs:wood\na,1,2\ns,UPPER : ship[2,3],"rhs:wood",\nb,3,4\n';
    expect((await contentsOf(table)).slice(1)).toEqual([
      ['a', 1, 2],
      ['b', 3, 4],
    ]);
  });

  it('is not seen in a name, a remark or one bad cell', async () => {
    const table = 's,cost:x,rhs:y,notes\ncost:x,1,,\nCost: as is,,,rhs: too\nslip,cost:5,3,\n';
    expect((await contentsOf(table)).slice(1)).toEqual([
      ['cost:x', 1, null],
      ['Cost: as is', null, null],
      ['slip', 'invalid-number', 3],
    ]);
  });
});

it('gives the same rows and true lines wherever a block of the file ends', async () => {
  const name = fc.constantFrom('a', 'é 模型 😀', 'two\nlines', 'a\n\n"b", c', '\u0a0d\u0d0a');
  const rows = fc.array(fc.record({ name, gap: fc.nat(2) }), { minLength: 1, maxLength: 12 });
  const ends = fc.constantFrom('\n', '\r\n', '\r');
  const property = fc.asyncProperty(rows, ends, fc.boolean(), fc.nat(120), async (rows, end, isWide, before) => {
    const encode = (text) => (isWide ? utf16 : Buffer.from)(`\ufeff${text.replaceAll('\n', end)}`);
    // The rows begin just before the end of the first block of 64 KiB, and after the lines that the heading is sought in.
    let text = `scenario,cost:x\n${'\n'.repeat(300)}# `;
    text += `${'-'.repeat((2 ** 16 - encode(text).length) / (isWide ? 2 : 1) - before)}\n`;
    const expected = rows.map(({ name, gap }, k) => {
      text += '\n'.repeat(gap);
      const line = text.split('\n').length;
      text += `"${name.replaceAll('"', '""')}${k}",${k}\n`;
      return { name: name + k, line, cells: [k], inputs: [0] };
    });
    expect(await rowsOf(encode(text))).toEqual(expected);
  });
  await fc.assert(property, { seed: 15, numRuns: 100 });
});

it('loses no row of a table of several mebibytes', async () => {
  const lines = Array.from({ length: 5000 }, (_, k) => `${'n'.repeat(990)}${k},${k}\r\n`);
  const rows = await rowsOf(`s,cost:x\r\n${lines.join('')}`);
  expect(rows.map(({ line, cells }) => [line, cells[0]])).toEqual(lines.map((_, k) => [k + 2, k]));
});
