import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { formatOfKey, readModel, readModelFile } from '../../src/formats/index.js';
import { InputError } from '../../src/model/input-error.js';

const INF = Infinity;
const ROWS = 'ROWS\n N c\n L r\n';
const COLUMNS = 'COLUMNS\n x c 1 r 2\n y c 3 r 4\n';
/** The tail begins on line 8. */
const mps = (tail = '') => `NAME t\n${ROWS}${COLUMNS}${tail}\nENDATA\n`;
const read = (text, options = {}) => readModel(Buffer.from(text), { format: 'mps', ...options });
const warnings = (text) => readModelFile(Buffer.from(text), 'mps').warnings;
const card = (...fields) =>
  fields.reduce((line, field, k) => line.padEnd([1, 4, 14, 24, 39, 49, 72][k]) + field, '').trimEnd();

function refusal(text, options = {}) {
  try {
    read(text, options);
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return error;
  }
  throw new Error('The text was accepted.');
}

describe('layout', () => {
  const plain = mps('RHS\n RHS r 5\nBOUNDS\n UP B x 6');

  it('gives the whole model', () => {
    expect(read(plain)).toEqual({
      name: 't',
      warnings: [],
      sense: 'minimize',
      constant: 0,
      cost: Float64Array.of(1, 3),
      matrix: { start: Int32Array.of(0, 1, 2), index: Int32Array.of(0, 0), value: Float64Array.of(2, 4) },
      columnLower: Float64Array.of(0, 0),
      columnUpper: Float64Array.of(6, INF),
      rowLower: Float64Array.of(-INF),
      rowUpper: Float64Array.of(5),
      columnNames: ['x', 'y'],
      rowNames: ['r'],
      precision: 7,
    });
  });

  it.each([
    ['Windows line ends', plain.replaceAll('\n', '\r\n')],
    ['carriage returns', plain.replaceAll('\n', '\r')],
    ['tabs', plain.replaceAll(' ', '\t')],
    ['data in column 1', plain.replaceAll('\n ', '\n')],
    ['indented sections', plain.replace(/^/gm, '  ')],
    ['lower case', plain.toLowerCase()],
    ['no last line end', plain.trimEnd()],
    ['no set names', plain.replace(' RHS r', ' r').replace('B x', 'x')],
    ['D exponents', plain.replace('r 5', 'r 0.5D+1')],
    ['comments', plain.replace('r 5', 'r 5 $ a note').replace(' L r', '* a note\n L r $ another')],
    ['a column whose lines lie apart', plain.replace(COLUMNS, 'COLUMNS\n x c 1\n y c 3 r 4\n x r 2\n')],
    ['an empty SOS section', plain.replace('ENDATA', 'SOS\nENDATA')],
    ['UTF-16', Buffer.from(`\ufeff${plain}`, 'utf16le')],
    ['gzip', gzipSync(plain)],
    ['gzip in two members', Buffer.concat([gzipSync(plain.slice(0, 30)), gzipSync(plain.slice(30))])],
  ])('reads the same with %s', (_, text) => {
    expect(read(text)).toEqual(read(plain));
  });

  it('reads names with spaces, blank names and serial numbers in the fixed layout', () => {
    const lines = [
      ...['ROWS', card('N', 'THE COST'), card('G', 'ROW 1'), card('L', 'ROW 2', '$ a note on it'), 'COLUMNS'],
      card('', 'X 1', 'THE COST', '1.5', 'ROW 1', '2', '00000010'),
      card('', '', 'ROW 2', '3'),
      ...['RHS', card('', '', 'ROW 1', '4', 'ROW 2', '9'), 'BOUNDS', card('UP', 'B 1', 'X 1', '7'), 'ENDATA'],
    ];
    const text = lines.join('\n');
    expect(read(text)).toMatchObject({
      columnNames: ['X 1'],
      rowNames: ['ROW 1', 'ROW 2'],
      cost: Float64Array.of(1.5),
      matrix: { value: Float64Array.of(2, 3) },
      rowLower: Float64Array.of(4, -INF),
      rowUpper: Float64Array.of(INF, 9),
      columnUpper: Float64Array.of(7),
    });
    expect(refusal(text.replace('ROW 2     3', 'ROW 3     3'))).toMatchObject({
      code: 'unknown-row',
      line: 7,
      column: 15,
    });
    expect(refusal(text.replace('X 1       THE', 'X 1 is longTHE'))).toMatchObject({
      code: 'misplaced-field',
      line: 6,
    });
  });

  it('takes odd names as names', () => {
    const text =
      'ROWS\n N RHS\n E $r\n E MARKER\nCOLUMNS\n a*b RHS 1 $r 2\n 7 MARKER 3\nRHS\n RHS $r 4\nBOUNDS\n FR 7\nENDATA';
    expect(read(text)).toMatchObject({
      columnNames: ['a*b', '7'],
      matrix: { value: Float64Array.of(2, 3) },
      rowLower: Float64Array.of(4, 0),
      columnLower: Float64Array.of(0, -INF),
    });
  });

  it('refuses a name that is not UTF-8', () => {
    const text = Buffer.from(mps().replace(' x ', ' é ').replace(' y ', ' è '), 'latin1');
    expect(() => read(text)).toThrow(expect.objectContaining({ code: 'unknown-encoding' }));
  });
});

describe('meaning', () => {
  it.each([
    ['G', 3, 10, 13],
    ['G', -3, 10, 13],
    ['L', 3, 7, 10],
    ['L', -3, 7, 10],
    ['E', 3, 10, 13],
    ['E', -3, 7, 10],
    ['L', 0, 10, 10],
    ['E', 1e30, 10, INF],
  ])('gives a row of type %s and range %d the sides %d and %d', (type, range, lower, upper) => {
    for (const tail of [`RHS\n R r 10\nRANGES\n R r ${range}`, `RANGES\n R r ${range}\nRHS\n R r 10`]) {
      const { rowLower, rowUpper } = read(mps(tail).replace(' L r', ` ${type} r`));
      expect([rowLower[0], rowUpper[0]]).toEqual([lower, upper]);
    }
  });

  it.each([
    [' LO B x -2', -2, INF],
    [' FX B x 2', 2, 2],
    [' FR B x', -INF, INF],
    [' FR B x 0', -INF, INF],
    [' MI B x', -INF, INF],
    [' UP B x 3\n MI B x', -INF, 3],
    [' PL B x', 0, INF],
    [' LO B x -1e20\n UP B x 1e30', -INF, INF],
    [' LO B x -Inf', -INF, INF],
    [' UP B x 0', 0, 0],
    [' UP B x -3\n LO B x 0', 0, -3],
    [' UP B x -3', -INF, -3, /negative upper bound.*"x"/],
    [' FX B x 3\n UP B x 4', 3, 4, /given twice/],
    [' UP B x 3\n UP C x 4', 0, 3, /only the first, "B"/],
  ])('reads the bounds %j', (bounds, lower, upper, warning = undefined) => {
    const text = mps(`BOUNDS\n${bounds}`);
    expect([read(text).columnLower[0], read(text).columnUpper[0]]).toEqual([lower, upper]);
    expect(warnings(text)).toEqual(warning ? [expect.stringMatching(warning)] : []);
  });

  it.each([
    [`OBJSENSE\n MAX\n${mps()}`, 'maximize'],
    [mps().replace('ROWS', 'OBJSENSE MAXIMIZE\nROWS'), 'maximize'],
    [mps().replace('ROWS', 'OBJSENSE\nMAX\nROWS'), 'maximize'],
    [mps('OBJSENSE\n MAX\nRHS\n R r 1'), 'maximize'],
    [`*SENSE:Maximize\n${mps()}`, 'maximize'],
    [`*SENSE:Minimize\n${mps()}`, 'minimize'],
    [`*SENSE:Maximize\nOBJSENSE\n MIN\n${mps()}`, 'minimize'],
  ])('finds the sense of %j', (text, sense) => {
    expect(read(text).sense).toBe(sense);
  });

  it("negates the objective's right-hand side, unless GLPK wrote it", () => {
    expect(read(mps('RHS\n R c 5')).constant).toBe(-5);
    expect(read(`* Class:      LP\n* Format:     Free MPS\n${mps('RHS\n R c 5')}`).constant).toBe(5);
    expect(read(`* Source:     Pyomo MPS Writer\n* Format:     Free MPS\n${mps('RHS\n R c 5')}`).constant).toBe(-5);
  });

  it('takes the first N row or the named one as the objective, and zero without any', () => {
    const text = mps().replace(' L r', ' N r');
    expect(read(text)).toMatchObject({ cost: Float64Array.of(1, 3), rowNames: [] });
    expect(warnings(text)).toEqual([expect.stringContaining('left out: "r"')]);
    expect(read(`OBJNAME r\n${text}`).cost).toEqual(Float64Array.of(2, 4));
    expect(read(mps().replace(' N c', ' E c')).cost).toEqual(Float64Array.of(0, 0));
  });

  it('reads lazy constraints as rows, and stores no zeros', () => {
    const { rowNames, matrix } = read(mps().replace(' L r', 'LAZYCONS\n L r').replace('r 2', 'r 0'));
    expect([rowNames, [...matrix.start], [...matrix.value]]).toEqual([['r'], [0, 0, 1], [4]]);
  });
});

describe('integers', () => {
  const marked = " M 'MARKER' 'INTORG'\n z r 1\n M 'MARKER' 'INTEND'\n w r 1";

  it.each([
    [marked, [INF, INF, 1, INF]],
    [`${marked}\nBOUNDS\n LO B z 0`, [INF, INF, INF, INF]],
    ['BOUNDS\n BV B x', [1, INF]],
    ['BOUNDS\n UI B x 9', [9, INF]],
    ['BOUNDS\n LI B x 2', [INF, INF]],
  ])('keeps %j, or relaxes it when asked', (tail, upper) => {
    expect([...(read(mps(tail)).integer ?? [])]).toEqual(upper.length === 4 ? [0, 0, 1, 0] : [1, 0]);
    expect(read(mps(tail), { relax: true }).integer).toBeUndefined();
    expect([...read(mps(tail), { relax: true }).columnUpper]).toEqual(upper);
    expect([...read(`* simplex --relax\n${mps(tail)}`).columnUpper]).toEqual(upper);
  });
});

describe('refusals', () => {
  it.each([
    [mps('BOUNDS\n SC B x 4'), 'semi-continuous-variables', 9, 2],
    [mps('SOS\n S1 SOS s 1\n x 1'), 'sos-constraints', 8, 1],
    [mps(" S1 s 'MARKER' 'SOSORG'"), 'sos-constraints', 8, 16],
    [mps('QUADOBJ\n x x 1'), 'quadratic-terms', 8, 1],
    [mps('QCMATRIX r\n x x 1'), 'quadratic-terms', 8, 1],
    [`${mps()}NAME t\nQMATRIX\n x x 1\nENDATA`, 'quadratic-terms', 11, 1],
    [mps('INDICATORS\n IF r x 1'), 'indicator-constraints', 8, 1],
    [mps('CSECTION k 0 QUAD\n x'), 'unsupported-section', 8, 1],
    [mps('EXTRAS\n x 1'), 'unknown-section', 8, 1],
    [mps('ROWS\n L s'), 'misplaced-section', 8, 1],
    [mps(' z s 1'), 'unknown-row', 8, 4],
    [mps('RHS\n R s 1'), 'unknown-row', 9, 4],
    [`OBJNAME d\n${mps()}`, 'unknown-row', 1, 9],
    [mps('BOUNDS\n XX B x 1'), 'invalid-bound-type', 9, 2],
    [mps('BOUNDS\n UP B x'), 'not-a-number', 9, 8],
    [mps('BOUNDS\n LO B x 1e30'), 'infinite-bound', 9, 9],
    [mps('RHS\n R r -1e30'), 'infinite-bound', 9, 6],
    [mps('RHS\n R r'), 'not-a-number', 9, 5],
    [mps('RHS\n R r 1 r 2'), 'duplicate-entry', 9, 8],
    [mps(' x r 1'), 'duplicate-entry', 8, 4],
    [mps(' y c 1'), 'duplicate-entry', 8, 4],
    [mps(' z r 1,5'), 'not-a-number', 8, 6],
    [mps(' z r 0x10'), 'not-a-number', 8, 6],
    [mps(' z r 1e999'), 'number-out-of-range', 8, 6],
    [mps(' z r 1 c 1 r'), 'too-many-fields', 8, 12],
    [mps().replace(' L r', ' L c'), 'duplicate-row', 4, 4],
    [mps().replace(' L r', ' X r'), 'invalid-row-type', 4, 2],
    [`OBJSENSE\n${mps()}`, 'invalid-sense', 2, 1],
    [`* simplex --engine fast\n${mps()}`, 'invalid-option', 1, 1],
    [mps().replace('ENDATA', ''), 'missing-endata', 7, 11],
    ['Dear reader,\nhere is the model.', 'invalid-header', 1, 1],
    ['ENDATA', 'misplaced-section', 1, 1],
    ['', 'invalid-header', 1, 1],
  ])('refuses %j as %s, even when relaxing', (text, code, line, column) => {
    expect(refusal(text, { relax: true })).toMatchObject({ code, line, column });
  });

  it('accepts no file that is cut short', () => {
    const text = mps('RHS\n R r 55\nBOUNDS\n UP B x 66').trimEnd();
    for (const whole of [Buffer.from(text), gzipSync(text)]) {
      for (let length = 0; length < whole.length; length++) refusal(whole.subarray(0, length));
    }
  });

  it('refuses a gzip file that is damaged', () => {
    const bytes = gzipSync(mps());
    bytes[bytes.length - 6] ^= 1;
    expect(refusal(bytes).code).toBe('damaged-gzip');
  });
});

it('knows a format by its suffix', () => {
  const keys = ['a.MPS', 'a.mps.GZ', 'a.sx.gz', 'a.Lp', 'a.lp.gz', 'a.gz', 'a.mps.gz.json', 'mps'];
  expect(keys.map(formatOfKey)).toEqual(['mps', 'mps', 'sx', 'lp', 'lp', undefined, undefined, undefined]);
});
