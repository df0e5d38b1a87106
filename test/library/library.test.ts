import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { buildModel, explain, InputError, readModel, solve, sweep } from '../../src/index.js';
import { runJob } from '../../src/job/job.js';

const WORKSHOP = {
  sense: 'maximize',
  variables: { chairs: { cost: 3, upper: 4 }, stools: { cost: 2 } },
  constraints: { wood: { terms: { chairs: 1, stools: 1 }, upper: 10 } },
};
const model = buildModel(WORKSHOP);
const objectives = (results) => Array.from(results, ({ objective }) => objective);

describe('buildModel', () => {
  it('makes the model that the same text reads as', () => {
    const built = buildModel({
      constant: 5,
      variables: { x: { cost: 1, lower: -Infinity }, y: { cost: -2, lower: 1, upper: 3 }, z: { upper: undefined } },
      constraints: { a: { terms: { y: 2, x: 1, z: 0 }, lower: 1 }, b: { terms: { z: 4, x: -1 }, equal: 2 } },
    });
    const text =
      'min\n x - 2 y + 0 z + 5\nst\n a: x + 2 y >= 1\n b: - x + 4 z = 2\nbounds\n x free\n 1 <= y <= 3\nend\n';
    expect(readModel(text, { format: 'lp' })).toMatchObject(built);
  });

  it('takes any name, and keeps the order of a Map', () => {
    const names = ['__proto__', 'constructor', 'row:a', '2', '1', ''];
    const each = (value) => names.map((name, k) => [name, value(k)]);
    const odd = buildModel({
      variables: new Map(each((k) => ({ cost: k + 1 }))),
      constraints: { ['__proto__']: { terms: Object.fromEntries(each(() => 1)), lower: 1 } },
    });
    expect(explain(odd, solve(odd)).variables.map(({ name }) => name)).toEqual(names);
    const scenarios = JSON.parse('[{"cost":{"__proto__":0.5}},{"lower":{"row:__proto__":7}},{"lower":{"row:a":1}}]');
    expect(objectives(sweep(odd, scenarios))).toEqual([0.5, 7, 3]);
  });
});

describe('readModel', () => {
  it('keeps long numbers exact when the caller uses its buffer again', () => {
    const bytes = Buffer.from('min\n x\nst\n a: x >= 1.00000000000000000001\nend\n');
    const read = readModel(bytes, { format: 'lp' });
    bytes.fill(' ');
    expect(solve(read, { exact: true }).exact.objective).toBe('100000000000000000001/100000000000000000000');
  });

  it('gives the warnings that a report has', () => {
    const text = 'NAME\nROWS\n N cost\n N spare\n G a\nCOLUMNS\n x cost 1 a 1\n x spare 1\nRHS\n r a 5\nENDATA\n';
    const { warnings } = readModel(text, { format: 'mps' });
    expect(warnings).not.toEqual([]);
    expect(warnings).toEqual(runJob({ key: 'a.mps', bytes: Buffer.from(text) }).report.warnings);
  });
});

describe('explain', () => {
  it.each([
    ['workshop.lp', 'lp', 'variables'],
    ['inequalities/overbooked.sx', 'sx', 'conflict'],
    ['inequalities/unlimited-resale.sx', 'sx', 'runaway'],
  ])('agrees with the report on %s', (key, format, field) => {
    const bytes = readFileSync(`samples/${key}`);
    const { report } = runJob({ key, bytes });
    const read = readModel(bytes, { format, inequalities: true });
    const explained = explain(read, solve(read, { route: report.solver.route }));
    expect(explained).toHaveProperty(field);
    expect(report).toMatchObject(explained);
  });

  it("explains a scenario with that scenario's numbers", () => {
    const [result] = sweep(model, [{ rhs: { wood: 6 } }]);
    expect(explain(model, result).constraints).toMatchObject([{ name: 'wood', rightHandSide: 6, dual: 2 }]);
  });

  it('names the limit of a result that has no verdict', () => {
    expect(explain(model, solve(model, { iterationLimit: 0 })).error.code).toBe('iteration-limit');
  });
});

describe('sweep', () => {
  it('applies each kind of change to the model as given', () => {
    const scenarios = [
      { cost: { chairs: 4.5 } },
      { rhs: { wood: 6 } },
      { lower: { stools: 11 } },
      { upper: { chairs: Infinity, wood: 5 } },
      { coef: { wood: { stools: 2 } } },
      {},
    ];
    expect(objectives(sweep(model, scenarios))).toEqual([30, 16, null, 15, 18, 24]);
    expect(model).toEqual(buildModel(WORKSHOP));
  });

  it('follows names that change their order from one scenario to the next, and takes no inherited ones', () => {
    const costs = [
      { chairs: 4.5, stools: 0 },
      { stools: 4.5, chairs: 0 },
      { 's*': 0, chairs: 1 },
      { chairs: 0, 's*': 1 },
      Object.assign(Object.create({ chairs: 99 }), { stools: 7 }),
    ];
    const results = sweep(
      model,
      costs.map((cost) => ({ cost })),
    );
    const expected = [
      [4.5, 0],
      [0, 4.5],
      [1, 0],
      [0, 1],
      [model.cost[0], 7],
    ];
    expect(Array.from(results, (result) => [...result.model.cost])).toEqual(expected);
  });

  it('takes a scenario only when its result is asked for, and closes an endless source', () => {
    const seen = [];
    function* endless() {
      try {
        for (let wood = 4; ; wood++) {
          seen.push(wood);
          yield { rhs: { wood } };
        }
      } finally {
        seen.push('closed');
      }
    }
    const results = sweep(model, endless());
    expect(seen).toEqual([]);
    const [first, second] = results;
    expect([first.objective, second.objective, seen]).toEqual([12, 14, [4, 5, 'closed']]);
  });
});

describe('a wrong argument', () => {
  const withVariable = (x) => () => buildModel({ variables: { x } });
  const withRow = (row) => () => buildModel({ variables: { chairs: {} }, constraints: { 'a row': row } });
  const swept = (scenario) => () => [...sweep(model, [{}, scenario])];
  it.each([
    [() => readModel(undefined, { format: 'lp' }), 'source must be a string or a Uint8Array, but is undefined.'],
    [() => readModel('plan.lp', { format: 'lp' }), "source must be a file's contents, not its path"],
    [() => readModel('min x'), "options must be like { format: 'lp' }, but is undefined."],
    [() => readModel('min x', {}), 'Found no format, expected sx, mps or lp.'],
    [() => solve(WORKSHOP), 'model must be what readModel or buildModel returns, but is of type Object.'],
    [() => solve({ ...model, cost: undefined }), 'model.cost must be an array'],
    [() => solve(model, null), 'options must be an object, but is null.'],
    [() => solve(model, { basis: 'abc' }), 'the basis does not fit'],
    [() => buildModel(), 'definition must be an object, but is undefined.'],
    [() => buildModel({ variables: [] }), 'variables must be an object, but is of type Array.'],
    [() => buildModel({ variables: new Map([[1, {}]]) }), 'A key of variables must be a string, but is 1.'],
    [
      () => buildModel({ ...WORKSHOP, sense: 'max' }),
      `sense must be 'minimize' or 'maximize', but is the string "max"`,
    ],
    [withVariable({ cost: '3' }), 'variables.x.cost must be a finite number, but is the string "3".'],
    [withVariable({ lower: Infinity }), 'variables.x.lower must be a number or -Infinity, but is Infinity.'],
    [withVariable({ uper: 1 }), 'variables.x has the unknown field "uper". Did you mean upper?'],
    [withVariable({ binary: true }), 'has the unknown field "binary". Expected cost, lower, upper, integer.'],
    [withRow({ upper: 1 }), 'constraints["a row"].terms must be an object, but is undefined.'],
    [withRow({ terms: { chair: 1 } }), '.terms: The model has no variable "chair". The nearest name is "chairs".'],
    [withRow({ terms: {}, equal: 1, upper: 2 }), 'has equal, so it takes no lower or upper.'],
    [() => sweep(WORKSHOP, []), 'model must be'],
    [() => sweep(model, { cost: {} }), 'scenarios must be an array or another synchronous iterable'],
    [() => sweep(model, [], { engine: 'fast' }), 'engine must be'],
    [swept(null), 'scenarios[1] must be an object, but is null.'],
    [swept({ costs: {} }), 'scenarios[1] has the unknown field "costs". Did you mean cost?'],
    [swept({ rhs: { wood: Number.NaN } }), 'scenarios[1].rhs.wood must be a number or Infinity, but is NaN.'],
    [swept({ rhs: { chairs: 1 } }), 'scenarios[1].rhs: "chairs" is a variable of the model'],
    [swept({ coef: { wood: 1 } }), 'scenarios[1].coef.wood must be an object, but is 1.'],
    [() => explain(model), 'result must be what solve, solveInteger or sweep gave for this model, but is undefined.'],
    [() => explain({ ...model, constant: 1 }, solve(model)), 'result belongs to another model'],
    [() => explain(model, solve(model), { timeLimit: -1 }), 'timeLimit must be 0 or more, but is -1.'],
  ])('is named: %#', (call, message) => {
    expect(call).toThrow(message);
  });

  it('is an InputError where it is a name that the model lacks', () => {
    expect(swept({ cost: { tables: 1 } })).toThrow(InputError);
  });
});

it("prints what the manual's example says that it prints", () => {
  const [, example] = /^```js\n(.*?)^```/ms.exec(readFileSync('docs/library.md', 'utf8'));
  const input = example.replace("'simplex-batch'", "'./src/index.ts'");
  const { stdout } = spawnSync(process.execPath, ['--import', 'tsx', '--input-type=module'], {
    input,
    encoding: 'utf8',
    env: { NO_COLOR: '1' },
  });
  expect(stdout).toBe(Array.from(example.matchAll(/\/\/ (.*\n)/g), ([, line]) => line).join(''));
});
