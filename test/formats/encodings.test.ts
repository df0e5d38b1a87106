import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { modelText } from '../../src/formats/encoding/model-text.js';
import { formatOfKey, readModel } from '../../src/formats/index.js';
import { runJob } from '../../src/job/job.js';

const latin1 = (text) => Buffer.from(text, 'latin1');
const utf16 = (text) => Buffer.from(text, 'utf16le');
const utf32 = (text) => Buffer.from(Uint32Array.from([...text], (character) => character.codePointAt(0)).buffer);
const cyrillic = (text) =>
  latin1(text.replace(/[А-я]/g, (letter) => String.fromCharCode(letter.charCodeAt(0) - 0x350)));
const job = (key, text) => runJob({ key, bytes: Buffer.from(text) });

const FORMS = {
  'a doubled mark': (text) => Buffer.from(`\ufeff\ufeff${text}`),
  'a mark that was saved again': (text) => Buffer.from(`\ufeffï»¿${text}`),
  'UTF-16 with two marks': (text) => utf16(`\ufeff\ufeff${text}`),
  'UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'gzipped UTF-16': (text) => gzipSync(utf16(`\ufeff${text}`)),
  'CR line ends': (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'CR CR LF line ends': (text) => Buffer.from(text.replaceAll('\n', '\r\r\n')),
  'a padded end mark': (text) => Buffer.from(`${text}\x1a\x1a\r\n\0\0\0`),
  'non-breaking spaces': (text) => Buffer.from(text.replaceAll(' ', '\u00a0')),
};

describe.each(['samples/diet.sx', 'samples/workshop.mps', 'samples/workshop.lp'])('%s', (path) => {
  const [text, format] = [readFileSync(path, 'utf8'), formatOfKey(path)];
  it.each(Object.entries(FORMS))('reads the same with %s', (_, save) => {
    expect(readModel(save(text), { format })).toEqual(readModel(Buffer.from(text), { format }));
  });

  it.each([
    ['utf-16le', utf16(text)],
    ['utf-16be', utf16(text).swap16()],
    ['windows-1252', latin1(text.replaceAll(' ', '\xa0'))],
  ])('is read in %s only if that is named', (encoding, bytes) => {
    expect(readModel(bytes, { format, encoding })).toEqual(readModel(text, { format }));
    expect(() => readModel(bytes, { format })).toThrow('--encoding');
  });

  it('is refused in UTF-32', () => expect(() => readModel(utf32(`\ufeff${text}`), { format })).toThrow('UTF-32'));
});

it('does not copy UTF-8', () => {
  const bytes = Buffer.from('\ufeff1 0 0 1 Größe\x1a');
  const text = modelText(bytes);
  bytes[3] = 0x32;
  expect(text.toString()).toBe('2 0 0 1 Größe');
});

it.each([
  ['windows-1252', latin1('\x8cuf\x80'), 'Œuf€'],
  ['latin1', latin1('\xd820'), 'Ø20'],
  ['windows-1251', cyrillic('хлеб'), 'хлеб'],
  ['shift_jis', latin1('x\x95\x5c'), 'x表'],
])('decodes a name in %s, and refuses it unless that is named', (encoding, stored, name) => {
  const files = {
    sx: '1 0\n0 -1\n@',
    lp: 'min\n 2\n + @\nst\nend',
    mps: 'ROWS\n N c\nCOLUMNS\n@ c 1\nENDATA',
  };
  for (const [format, text] of Object.entries(files)) {
    const [before, after] = text.split('@');
    const bytes = Buffer.concat([latin1(before), stored, latin1(after)]);
    const flags = { words: `--encoding ${encoding}`, source: 'metadata' } as const;
    expect(runJob({ key: `a.${format}`, bytes, flags }).report.variables[0].name).toBe(name);
    expect(job(`a.${format}`, bytes).report.error).toMatchObject({
      code: 'unknown-encoding',
      line: before.split('\n').length,
    });
  }
});

it('puts the byte order mark before the named encoding', () => {
  const bytes = Buffer.from('\ufeff1 0\n0 1\nØ20');
  expect(readModel(bytes, { format: 'sx', encoding: 'windows-1251' }).columnNames).toEqual(['Ø20']);
});

it.each([
  ['sx', latin1('# café\n1 0\n0 -7\nx')],
  ['sx', cyrillic('Задача 2\n1 0\n0 -7\nx')],
  ['lp', latin1('\\ café\nmin 7 x /* thé */\nst\nend')],
  ['mps', latin1('* café\nROWS\n N c\nCOLUMNS\n x c 7\nENDATA')],
])('takes any bytes in a comment or title of %s', (format, bytes) => {
  expect(readModel(bytes, { format })).toMatchObject({ cost: Float64Array.of(7), warnings: [] });
});

it('keeps a non-breaking space that can only be a part of a name', () => {
  const bytes = Buffer.from('ROWS\n N c\nCOLUMNS\n New\u00a0York c 2\nENDATA\n');
  expect(readModel(bytes, { format: 'mps' }).columnNames).toEqual(['New\u00a0York']);
});

it.each([
  ['windows-1251', cyrillic, 'хлеб мой', ''],
  ['utf-16le', utf16, 'хлеб мой', ''],
  ['utf-8', Buffer.from, 'хлеб мой', ''],
  ['utf-8', Buffer.from, 'да я', ' '],
])('keeps the fixed columns of MPS in %s, aligned by characters or by bytes (%#)', (encoding, save, name, pad) => {
  const text = `NAME\nROWS\n N  cost\n L  ${name}\nCOLUMNS\n    ${name}${pad}  cost                 2   ${name}${pad}             3\nENDATA\n`;
  const { columnNames, rowNames, cost, matrix } = readModel(save(text), { format: 'mps', encoding });
  expect([columnNames, rowNames, cost[0], matrix.value[0]]).toEqual([[name], [name], 2, 3]);
});

it.each([
  ['PK\x03\x04\x14\0xl/workbook.xml', 'Excel workbook (.xlsx)'],
  ['PK\x03\x04\x14\0mimetypeapplication/vnd.oasis.opendocument.spreadsheet', 'workbook (.ods)'],
  ['PK\x03\x04\x14\0word/document.xml', 'Word document'],
  ['PK\x03\x04\x14\0a.sx', 'zip archive'],
  ['\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0', 'Excel workbook (.xls)'],
  ['{\\rtf1 1 0 0 1}', 'RTF'],
  ['%PDF-1.7\n1 0 obj', 'PDF'],
  ['\x89PNG\r\n\x1a\n\0\0', 'an image'],
  ['\n<!DOCTYPE html>\n1 0 0 1', 'web page'],
  ['\x7fELF\x02\x01\x01\0\0\0\0\0', 'binary data'],
  ['1 0 0 1\0\0', 'zero byte'],
])('calls %j what it is', (text, kind) => {
  for (const format of ['sx', 'mps', 'lp']) expect(() => readModel(latin1(text), { format })).toThrow(kind);
});

describe('an error with a place', () => {
  const lp = (row) => `Minimize\r\n x\rSubject To\n${row}\nEnd\n`;

  it('shows the line in both reports', () => {
    const { text, json } = job('a.sx', '1 1\n0 -1\n4\tO.5\n');
    expect(text).toContain('\n  3 | 4 O.5\n    |   ^\n');
    expect(JSON.parse(json).error).toMatchObject({ line: 3, column: 3, excerpt: { text: '4 O.5', indent: 2 } });
  });

  it.each([
    ['字字: x <= * \\ \x1b[2J', '字字: x <= * \\ \\u{1b}[2J', 11],
    ['e\u0301: x <= *', 'e\u0301: x <= *', 8],
    [`${'x + '.repeat(9999)}y <= * ${'z'.repeat(99)}`, `... + ${'x + '.repeat(13)}y <= * ${'z'.repeat(38)}...`, 63],
  ])('marks the place in terminal cells (%#)', (row, text, indent) => {
    expect(job('a.lp', lp(row)).report.error.excerpt).toEqual({ text, indent });
  });
});

it.each([
  ['ROWS\n N c\nCOLUMNS\n x c 1e-400\nENDATA', 'number-out-of-range'],
  ['ROWS\n N c\nCOLUMNS\n x c 0.0e-400\nENDATA', undefined],
  ['OBJSENSE MAX\nOBJSENSE MIN\nROWS\n N c\nENDATA', 'invalid-sense'],
  ['OBJSENSE MAX\nOBJSENSE MAX\nROWS\n N c\nENDATA', undefined],
])('answers the MPS file %j with the error %s', (text, code) => {
  expect(job('a.mps', text).report.error?.code).toBe(code);
});
