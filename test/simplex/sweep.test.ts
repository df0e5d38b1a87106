import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { countWork } from '../../bench/count-work.js';
import { denseModel, productionModel, transportModel } from '../../bench/models.js';
import { Dice } from '../../bench/random.js';
import { changedModel } from '../../src/model/change.js';
import { KeptEngine } from '../../src/simplex/kept-engine.js';
import { ON_REQUEST, workIn } from '../../src/simplex/lp/counters.js';
import { solve } from '../../src/simplex/solve.js';
import { Sweep } from '../../src/simplex/sweep.js';
import { WarmBudget } from '../../src/simplex/warm-budget.js';
import { atLeast, atMost, equal, modelOf } from '../support/models.js';
import { change, ENGINES, expectAsFresh, movedNumbers } from './scenarios.js';

describe.each(ENGINES)('a sweep on the %s engine', (engine) => {
  it('is not disturbed by numbers of any size, nor by a limit', () => {
    const base = transportModel(6, 8, 1);
    const sweep = new Sweep(base, { engine });
    const dice = new Dice(3);
    let stopped = 0;
    for (let count = 0; count < 150; count++) {
      const size = dice.pick([1e-300, 1e-30, 1e15, 1e30, 1e300, Number.MAX_VALUE]);
      const extreme = movedNumbers(base, dice, 3).map(({ target }) => ({ target, value: dice.pick([-size, size]) }));
      const { result } = count % 2 ? sweep.solve(extreme) : sweep.solve(movedNumbers(base, dice, 40), 0);
      if (result.status === 'limit-reached') stopped++;
      const changes = movedNumbers(base, dice, 5);
      expectAsFresh(base, changes, sweep.solve(changes));
    }
    expect(stopped).toBeGreaterThan(10);
  });

  it('takes no step while the basis stays optimal, and leaves earlier results alone', () => {
    const base = transportModel(10, 15, 1);
    const sweep = new Sweep(base, { engine });
    const first = sweep.solve([]).result;
    const unused = first.reducedCosts.findIndex((reduced) => reduced > 0);
    const dearer = (by) => sweep.solve([change('cost', unused, base.cost[unused] + by)]).result;
    const second = dearer(1);
    const copy = structuredClone(second);
    expect([second.iterations, dearer(2).iterations]).toEqual([0, 0]);
    expect(sweep.solve(movedNumbers(base, new Dice(1), 200)).result.iterations).toBeGreaterThan(0);
    expect(dearer(3).iterations).toBe(0);
    expect(second).toEqual(copy);
  });

  it('proves infeasibility again without a step, but only where the earlier proof passes the check', () => {
    const bounds = [0, 1, 2].map(() => [0, 4]);
    const base = modelOf({ cost: [1, 2, 3], rows: [atLeast([1, 1, 1], 2), atMost([1, -1, 0], 1)], bounds });
    const sweep = new Sweep(base, { engine });
    const solved = (...changes) => {
      const outcome = sweep.solve(changes);
      expectAsFresh(base, changes, outcome);
      return outcome.result;
    };
    solved();
    const first = solved(change('rowLower', 0, 20));
    expect(first.iterations).toBeGreaterThan(0);
    first.proof.multipliers.fill(0);
    expect(solved(change('rowLower', 0, 13))).toMatchObject({ status: 'infeasible', iterations: 0 });
    expect(solved(change('rowLower', 0, 12)).status).toBe('optimal');
    expect(solved(change('rowLower', 0, 13), change('columnUpper', 2, 5)).status).toBe('optimal');
  });

  it('finds bounds of the base model crossed in each scenario that does not mend them', () => {
    const base = modelOf({ cost: [1, 1], rows: [atLeast([1, 1], 2)], bounds: [[3, 1]] });
    const sweep = new Sweep(base, { engine });
    const mended = change('columnUpper', 0, 5);
    const scenarios = [[mended], [mended, change('cost', 0, 2)], [change('cost', 1, 2)], [mended]];
    const results = scenarios.map((changes) => sweep.solve(changes).result);
    expect(results.map(({ objective, proof }) => objective ?? proof.kind)).toEqual([3, 6, 'crossed-bounds', 3]);
  });

  it('goes on from its basis although bounds cross by less than the precision', () => {
    const model = transportModel(10, 15, 1);
    const base = changedModel(model, [change('columnLower', 0, 0.1 + 0.2), change('columnUpper', 0, 0.3)]);
    const sweep = new Sweep(base, { engine });
    expect(sweep.solve([]).result.iterations).toBeGreaterThan(10);
    expect(sweep.solve([change('cost', 0, 1)]).result).toMatchObject({ status: 'optimal', iterations: 0 });
  });

  it('refines a slight violation, and lists what it tolerates, as solve does', () => {
    const base = modelOf({
      cost: [1, 1],
      rows: [atMost([1, 0], 1), atLeast([1, 0], 0), equal([0, 3], 1), atLeast([0, 1], 0)],
    });
    const sweep = new Sweep(base, { engine, precision: 7 });
    const slight = [
      [],
      ...[1 + 1e-6, 1 + 1e-8, 1, 1 + 1e-12].map((value) => [change('rowLower', 1, value)]),
      ...[0.333333333333333, 0.333333333333334, 0.3333333333333334].map((value) => [change('rowLower', 3, value)]),
    ];
    const outline = ({ status, tolerated = [] }) => ({ status, tolerates: tolerated.length > 0 });
    const outlines = slight.map((changes) => {
      const { model, result } = sweep.solve(changes);
      expect(outline(result)).toEqual(outline(solve(model, { engine, precision: 7 })));
      return outline(result);
    });
    expect(outlines.filter(({ tolerates }) => tolerates)).toHaveLength(4);
    expect(outlines[1].status).toBe('infeasible');
  });

  it.each([{ route: 'dual' }, { trace: true }, { exact: true }, { tableau: true }])(
    'follows the option %j',
    (option) => {
      const base = transportModel(3, 4, 1);
      const options = { engine, ...option };
      const sweep = new Sweep(base, options);
      const dice = new Dice(1);
      for (let count = 0; count < 5; count++) {
        const changes = [change('cost', dice.integer(0, 11), dice.integer(1, 99))];
        const solved = sweep.solve(changes);
        const fresh = solve(solved.model, options);
        expectAsFresh(base, changes, solved, options);
        expect(Object.keys(solved.result).sort()).toEqual(Object.keys(fresh).sort());
        expect([solved.result.route, solved.result.exact?.objective]).toEqual([fresh.route, fresh.exact?.objective]);
      }
    },
  );
});

describe.each(ENGINES)('the kept model of the %s engine', (engine) => {
  const base = denseModel('packing', 30, 40, 1);

  it('takes changed and vanishing entries without being scaled again', () => {
    const [sweep, dice] = [new Sweep(base, { engine }), new Dice(1)];
    const run = vi.spyOn(KeptEngine.prototype, 'run');
    onTestFinished(() => run.mockRestore());
    sweep.solve([]);
    for (let count = 0; count < 30; count++) {
      const changes = Array.from({ length: count % 4 }, () => {
        const column = dice.integer(0, 39);
        const e = dice.integer(base.matrix.start[column], base.matrix.start[column + 1] - 1);
        return {
          target: { kind: 'coef', row: base.matrix.index[e], column },
          value: dice.pick([0, 0.5, 2]) * base.matrix.value[e],
        };
      });
      expectAsFresh(base, changes, sweep.solve(changes));
    }
    expect(run.mock.results.filter(({ value }) => value)).toHaveLength(30);
  });

  it('takes a new objective of either sense and any size, and then the old one again', () => {
    const sweep = new Sweep(base, { engine });
    const cleared = Array.from(base.cost, (_, j) => change('cost', j, 0));
    for (let j = 0; j < 12; j++) {
      const sense = { target: { kind: 'sense' }, value: j % 2 ? 1 : -1 };
      const changes = j % 5 === 4 ? [] : [sense, ...cleared, change('cost', j, [1, 1e-12, 1e9][j % 3])];
      expectAsFresh(base, changes, sweep.solve(changes));
    }
  });

  it('gives the same results in whatever order a scenario lists its changes', () => {
    const [one, other, dice] = [new Sweep(base, { engine }), new Sweep(base, { engine }), new Dice(2)];
    for (let count = 0; count < 10; count++) {
      const changes = dice.permutation(40).map((j) => change('cost', j, base.cost[j] * (0.5 + dice.next())));
      expect(one.solve([...changes]).result).toEqual(other.solve([...changes].reverse()).result);
    }
  });
});

describe('a warm start that is far from its end', () => {
  const base = productionModel(60, 40, 1);
  const dice = new Dice(1);
  const scrambled = () => Array.from(base.cost, (_, j) => change('cost', j, dice.integer(1, 1000)));

  it('costs a sweep little more work than solving each scenario cold', () => {
    const scenarios = Array.from({ length: 8 }, scrambled);
    const sweep = new Sweep(base);
    for (const changes of scenarios) expectAsFresh(base, changes, sweep.solve(changes));
    const cold = scenarios.reduce((sum, changes) => sum + workIn(countWork(changedModel(base, changes)).counts), 0);
    expect(sweep.settings.monitor.work).toBeLessThan(1.6 * cold);
  });

  it('is given up at its budget, and leaves a sweep that goes on warm after a small change', () => {
    const sweep = new Sweep(base);
    sweep.solve([]);
    const budget = vi.spyOn(WarmBudget.prototype, 'mostWork', 'get').mockReturnValueOnce(1e4);
    onTestFinished(() => budget.mockRestore());
    const changes = scrambled();
    const { model, result } = sweep.solve(changes);
    const fresh = solve(model);
    expect(result.values).toEqual(fresh.values);
    expect(result.iterations - fresh.iterations).toBeLessThan(50);
    expect(sweep.solve([...changes, change('cost', 0, 500)]).result.iterations).toBeLessThan(50);
  });
});

describe('a scenario that fails from the earlier basis', () => {
  /** The kept engine is made to run on the base model's numbers, which no refinement can mend. */
  function failingSweep() {
    const base = productionModel(5, 10, 1);
    const sweep = new Sweep(base, { engine: 'sparse' });
    sweep.solve([]);
    const { run } = KeptEngine.prototype;
    const spy = vi.spyOn(KeptEngine.prototype, 'run').mockImplementation(function (scenario, ...others) {
      return run.call(this, { ...scenario, changed: new Int32Array(0) }, ...others);
    });
    onTestFinished(() => spy.mockRestore());
    return { sweep, changes: Array.from(base.cost, (cost, j) => change('cost', j, cost * (1 + (j % 3)))) };
  }

  it('is solved afresh', () => {
    const { sweep, changes } = failingSweep();
    const { model, result } = sweep.solve(changes);
    const fresh = solve(model, { engine: 'sparse' });
    expect(result.values).toEqual(fresh.values);
  });

  it('does not pass a limit on to the next', () => {
    const { sweep, changes } = failingSweep();
    expect(sweep.solve(changes, 0).result.status).toBe('limit-reached');
    expect(sweep.solve(changes).result.status).toBe('optimal');
  });
});

it('takes a model that was built by hand from other kinds of array', () => {
  const base = modelOf({ cost: [-1], rows: [atMost([1], 4)] });
  const matrix = { ...base.matrix, start: [0, 1], index: [0] };
  const sweep = new Sweep({ ...base, matrix, rowUpper: Int32Array.of(4) }, { engine: 'sparse' });
  const objectives = [[], [change('rowUpper', 0, 2.5)]].map((changes) => sweep.solve(changes).result.objective);
  expect(objectives).toEqual([-4, -2.5]);
});

const workspaceOf = ({ kept: { engine } }) => engine.space ?? engine.state.space;

it.each(ENGINES)('leaves its memory on the %s engine to one later sweep, and disturbs none that runs', (engine) => {
  const dice = new Dice(2);
  const started = (seed) => {
    const scarce = transportModel(8 + seed, 12, seed);
    const base = { ...scarce, rowUpper: scarce.rowUpper.map((supply) => 2 * supply) };
    const sweep = new Sweep(base, { engine });
    const solveSome = () => {
      for (let count = 0; count < 5; count++) {
        const changes = movedNumbers(base, dice, 10);
        expectAsFresh(base, changes, sweep.solve(changes));
      }
    };
    sweep.solve([]);
    solveSome();
    return { sweep, solveSome, workspace: workspaceOf(sweep) };
  };
  const [first, running] = [started(1), started(2)];
  first.sweep.close();
  const [heir, another] = [started(3), started(4)];
  expect(heir.workspace).toBe(first.workspace);
  expect(new Set([running, heir, another].map(({ workspace }) => workspace)).size).toBe(3);
  for (const { solveSome } of [running, heir, another]) solveSome();
});

it('keeps its factors, in memory that does not grow', () => {
  const base = transportModel(10, 15, 1);
  const sweep = new Sweep(base, { engine: 'sparse' });
  const dice = new Dice(1);
  const bytesAfter = (count) => {
    for (let k = 0; k < count; k++) sweep.solve(movedNumbers(base, dice, 10));
    return workspaceOf(sweep).kernel.bytesUsed();
  };
  const bytes = bytesAfter(500);
  expect(bytesAfter(3000)).toBeLessThan(1.5 * bytes);
  expect(sweep.settings.monitor.counts[ON_REQUEST]).toBeLessThan(100);
});
