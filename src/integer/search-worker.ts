/**
 * The thread in which HiGHS searches. Once a WebAssembly memory has grown, V8 checks every access to a typed array in
 * that thread, so HiGHS must not share one with our core. A thread can also be ended, and its memory with it.
 */
import { totalmem } from 'node:os';
import { parentPort } from 'node:worker_threads';
import loadHighs, { type Model as HighsModel, type ModelData } from 'highs';
import type { SearchEnd, SearchNews, SearchRequest } from './search-messages.js';

/** The share of the process's memory past which HiGHS gets no more. The rest is for checking and reporting its plan. */
const MEMORY_SHARE = 0.8;
/** A WebAssembly memory never shrinks, so a thread that has more than this is ended after its search. */
const MOST_KEPT_BYTES = 64 * 2 ** 20;
const PAGE_BYTES = 2 ** 16;
const NEWS_MILLISECONDS = 100;

const send = (news: SearchNews): void => parentPort?.postMessage(news);

let memoryLimit = Infinity;
let wasRefusedMemory = false;

// The system would end the whole process for using too much memory, so HiGHS is refused it first. The package has no
// option for that.
declare const WebAssembly: { Memory: { prototype: { grow(pages: number): number } } };
const { grow } = WebAssembly.Memory.prototype;
WebAssembly.Memory.prototype.grow = function (pages: number): number {
  wasRefusedMemory = true;
  if (process.memoryUsage.rss() + pages * PAGE_BYTES > memoryLimit) throw new RangeError('Out of memory');
  const before = grow.call(this, pages);
  wasRefusedMemory = false;
  return before;
};

// The package's types describe its CommonJS build, in which the loader is not the default export.
const highs = await (loadHighs as unknown as typeof loadHighs.default)();
const { callbackType, modelStatus } = highs.constants;

const ENDS = new Map<number, SearchEnd>([
  [modelStatus.optimal, 'optimal'],
  [modelStatus.infeasible, 'infeasible'],
  // Only a model with a bounded relaxation is searched.
  [modelStatus.unboundedOrInfeasible, 'infeasible'],
  [modelStatus.timeLimit, 'time'],
]);

function modelData(request: SearchRequest): ModelData {
  const { cost, matrix, rowLower, rowUpper } = request;
  const size = { numCols: cost.length, numRows: rowLower.length };
  const entries = matrix.start[cost.length];
  return {
    ...size,
    offset: request.constant,
    colCost: cost,
    colLower: request.columnLower,
    colUpper: request.columnUpper,
    rowLower,
    rowUpper,
    matrix: {
      ...size,
      format: 'csc',
      starts: matrix.start,
      indices: matrix.index.subarray(0, entries),
      values: matrix.value.subarray(0, entries),
    },
    integrality: Int32Array.from(request.integer),
  };
}

function search(model: HighsModel, request: SearchRequest): SearchNews {
  model.options.set({
    output_flag: false,
    mip_rel_gap: request.gap,
    mip_abs_gap: 0,
    mip_feasibility_tolerance: request.tolerance,
    presolve: request.presolve ? 'choose' : 'off',
    // By default HiGHS drops coefficients up to 1e-9, and refuses those from 1e15.
    small_matrix_value: 1e-12,
    large_matrix_value: Number.MAX_VALUE,
  });
  model.passModel(modelData(request));
  if (request.deadline < Infinity) model.options.set('time_limit', Math.max(0, request.deadline - Date.now()) / 1e3);

  let lastNews = Date.now();
  let progress: SearchNews = {};
  const { modelStatus: status } = model.run({
    [callbackType.mipImprovingSolution]({ data }) {
      const { mip_solution: values, objective_function_value: objective } = data;
      if (values && objective !== undefined) send({ candidate: { objective, values } });
    },
    [callbackType.mipInterrupt]({ data }) {
      progress = { bound: data.mip_dual_bound, nodes: Number(data.mip_node_count) };
      if (Date.now() - lastNews < NEWS_MILLISECONDS) return;
      lastNews = Date.now();
      send(progress);
    },
  });

  const end = ENDS.get(status) ?? 'stuck';
  if (end !== 'optimal') return { end, ...progress };
  return {
    end,
    candidate: { objective: model.getObjectiveValue(), values: model.getSolution().colValue },
    bound: Number(model.info.get('mip_dual_bound')),
    nodes: Math.max(0, Number(model.info.get('mip_node_count'))),
  };
}

/** The memory of HiGHS has 32-bit addresses, and it asks for no more than 2 GiB. */
const isNearItsLargest = (): boolean => highs.memoryBytes > 1.5 * 2 ** 30;

parentPort?.on('message', (request: SearchRequest) => {
  memoryLimit =
    MEMORY_SHARE * Math.min(request.memoryBytes ?? Infinity, process.constrainedMemory() || Infinity, totalmem());
  wasRefusedMemory = false;
  let news: SearchNews;
  try {
    news = highs.withModel((model) => search(model, request));
  } catch (error) {
    news = { end: { fault: String(error) } };
  }
  const hasFailed = typeof news.end === 'object';
  if (wasRefusedMemory || (hasFailed && isNearItsLargest())) send({ end: 'memory' });
  else send({ ...news, isReusable: !hasFailed && highs.memoryBytes <= MOST_KEPT_BYTES });
});
