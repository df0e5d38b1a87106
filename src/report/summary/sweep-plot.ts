/** The objective against one input of a scenario table: a dot for each scenario, and a line through their means. */
import { figureText, signedText } from './display.js';
import type { Input, InputSurvey, Sampled } from './input-survey.js';
import { type Markup, markup } from './markup.js';
import { differ, type Moments } from './moments.js';
import type { SweepSurvey } from './sweep-survey.js';

/** The SVG's own units. It is stretched to its box, while its strokes keep their width. */
const SIZE = 1000;
/** The part of the width that the numbers get, where other scenarios have no number and stand apart at the right. */
const NUMBERS_WIDTH = 0.72;
const MOST_MEANS = 12;
/** A mean of fewer scenarios than this says more of the other inputs than of this one. */
const LEAST_IN_MEAN = 4;
/** Beyond this many dots, they are drawn small and faint, so that their density shows. */
const FEW_DOTS = 100;
/** A trend is stated only if its slope is this many standard errors from zero, or more among many inputs. */
const CLEAR_T = 3;

/** A point is held as x * SPAN + y, so that points sort by x, and equal ones are found, as plain numbers are. */
const SPAN = 1024;
const xOf = (point: number): number => Math.floor(point / SPAN);
const yOf = (point: number): number => point % SPAN;

/** Where a number lies between two others, from 0 to 1. Halves are taken so that no difference overflows. */
function share(number: number, least: number, greatest: number): number {
  return differ(least, greatest) ? (number / 2 - least / 2) / (greatest / 2 - least / 2) : 0.5;
}

/** The means of groups of at least `size` neighbouring points. Points of one x stay together. */
function meansOf(points: readonly number[], size: number): string[] {
  const sorted = new Int32Array(points).sort();
  const means: string[] = [];
  for (let start = 0, end = 1, x = 0, y = 0; end <= sorted.length; end++) {
    x += xOf(sorted[end - 1]);
    y += yOf(sorted[end - 1]);
    const mayEnd = end - start >= size && sorted.length - end >= size && xOf(sorted[end]) !== xOf(sorted[end - 1]);
    if (!mayEnd && end < sorted.length) continue;
    means.push(`${Math.round(x / (end - start))},${Math.round(y / (end - start))}`);
    [start, x, y] = [end, 0, 0];
  }
  return means;
}

const othersLabel = ({ own }: Input): string => (Number.isNaN(own) ? 'unchanged' : 'no limit');

/** Student's t test. A slope that fails it may come from the other inputs alone, and may even have the wrong sign. */
function slopeText({ varies, slope, correlation, count }: Moments, inputs: number): string | undefined {
  // The largest of k values of t that are mere chance has a square near 2 ln k.
  const leastSquare = CLEAR_T ** 2 + 2 * Math.log(inputs);
  const isClear = correlation ** 2 * (count - 2) > leastSquare * Math.max(0, 1 - correlation ** 2);
  if (!varies || !isClear || Math.abs(correlation) < 0.005) return undefined;
  return `${signedText(slope, 3)} a unit, correlation ${correlation.toFixed(2)}`;
}

/** What is known exactly, from the scenarios that change nothing else. */
function aloneText({ name }: Input, { alone, baseObjective }: InputSurvey): string | undefined {
  const { least, greatest } = alone.get(name) ?? {};
  if (!least || !greatest) return undefined;
  const ends = [least, greatest].map(({ objective }) =>
    baseObjective === undefined ? figureText(objective, 6) : effectText(objective, baseObjective),
  );
  return `Alone it ${baseObjective === undefined ? 'gives' : 'moves the objective by'} ${[...new Set(ends)].join(' to ')}`;
}

export function effectText(objective: number, base: number): string {
  return differ(Math.min(objective, base), Math.max(objective, base)) ? signedText(objective - base, 6) : '0';
}

function trendText(input: Input, { inputs, objectives }: SweepSurvey): string {
  if (!differ(objectives.least, objectives.greatest)) return 'No trend';
  const alone = aloneText(input, inputs);
  if (inputs.counts.combined === 0) return alone ?? 'No optimum';
  const { numbered, others } = inputs.groupsOf(input);
  const means =
    numbered.count > 0 && others.count > 0
      ? `Mean ${figureText(numbered.meanObjective, 4)} with a number, ${figureText(others.meanObjective, 4)} ${Number.isNaN(input.own) ? 'unchanged' : 'with no limit'}`
      : undefined;
  return [means, slopeText(numbered, inputs.headings.length) ?? alone].filter(Boolean).join('. ') || 'No clear trend';
}

export function numberIn({ changes: { index, value } }: Sampled, { at, own }: Input): number {
  // Most tables fill every cell, and then there is no need to search.
  return value[index[at] === at ? at : index.indexOf(at)] ?? own;
}

/**
 * The input and the objective of the sampled scenarios. Where each scenario changes one thing, those that change another
 * say nothing of this input, and the base model stands for them.
 */
function scenariosOf(input: Input, inputs: InputSurvey): { number: number; objective: number | null }[] {
  const { own } = input;
  const all = inputs.sample.map((scenario) => ({ number: numberIn(scenario, input), objective: scenario.objective }));
  if (inputs.counts.combined > 0) return all;
  const base = inputs.baseObjective === undefined ? [] : [{ number: own, objective: inputs.baseObjective }];
  return [...all.filter(({ number }) => !Object.is(number, own)), ...base];
}

type Axes = Readonly<Record<'left' | 'right' | 'width' | 'least' | 'greatest', number>>;

/** The points of the line, and the pieces of the two paths. */
function marksOf(scenarios: ReturnType<typeof scenariosOf>, { left, right, width, least, greatest }: Axes) {
  const [line, dots, withoutOptimum] = [[] as number[], new Set<number>(), new Set<number>()];
  for (const { number, objective } of scenarios) {
    const isNumber = Number.isFinite(number);
    const x = Math.round(SIZE * (isNumber ? share(number, left, right) * width : 1));
    if (objective === null) {
      withoutOptimum.add(x);
      continue;
    }
    const point = x * SPAN + Math.round(SIZE * (1 - share(objective, least, greatest)));
    dots.add(point);
    if (isNumber) line.push(point);
  }
  return {
    line,
    dots: [...dots].map((point) => `M${xOf(point)} ${yOf(point)}h0`),
    withoutOptimum: [...withoutOptimum].map((x) => `M${x} 0v${SIZE}`),
  };
}

export function inputPlot(input: Input, sweep: SweepSurvey): Markup {
  const { inputs, objectives } = sweep;
  const scenarios = scenariosOf(input, inputs);
  const optima = scenarios.map(({ objective }) => objective).filter((objective) => objective !== null);
  const [least, greatest] = [Math.min(objectives.least, ...optima), Math.max(objectives.greatest, ...optima)];
  const numbers = scenarios.map(({ number }) => number).filter(Number.isFinite);
  const [left, right] = [Math.min(input.finite.least, ...numbers), Math.max(input.finite.greatest, ...numbers)];
  const hasOthers = numbers.length < scenarios.length;

  const width = hasOthers ? NUMBERS_WIDTH : 1;
  const { line, dots, withoutOptimum } = marksOf(scenarios, { left, right, width, least, greatest });
  // If no other input varies, the dots lie on one curve, and the line follows it.
  const means = meansOf(line, inputs.counts.combined === 0 ? 1 : Math.max(LEAST_IN_MEAN, line.length / MOST_MEANS));
  const frame = markup`viewBox="0 0 ${SIZE} ${SIZE}" preserveAspectRatio="none"`;
  const [top, bottom] = least <= greatest ? axisTexts(greatest, least) : ['', ''];
  const ends = left > right ? [] : differ(left, right) ? axisTexts(left, right) : [figureText(left, 7)];
  return markup`<figure class="plot"><figcaption><b><bdi>${input.name}</bdi></b> <span class="quiet">${trendText(input, sweep)}</span></figcaption>
<div class="y"><span>${top}</span><span>${bottom}</span></div>
<svg class="area" ${frame} role="img" aria-label="The objective against ${input.name}"><path class="dots ${dots.length > FEW_DOTS ? 'many' : ''}" d="${dots.join('')}"/><polyline class="means" points="${means.join(' ')}"/></svg>
<svg class="marks" ${frame} aria-hidden="true"><path d="${withoutOptimum.join('')}"/></svg>
<div class="x"><div class="ends">${ends.map((text) => markup`<span>${text}</span>`)}</div>${hasOthers ? markup`<span class="apart">${othersLabel(input)}</span>` : ''}</div></figure>`;
}

/** The two ends of an axis, with enough digits to tell them apart. */
function axisTexts(a: number, b: number): string[] {
  const digits = [4, 7].find((some) => Math.abs(a - b) > Math.abs(a) * 10 ** (2 - some)) ?? 10;
  return [figureText(a, digits), figureText(b, digits)];
}
