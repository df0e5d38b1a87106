/** The histograms of objectives and of solve times. A click on a bar narrows the table to its models. */
import type { Brief } from '../brief.js';
import { capitalised, countText, durationText, figureText, type Noun } from './display.js';
import type { Bin, ObjectiveSpread, TimeSpread } from './histograms.js';
import { type Markup, markup } from './markup.js';

function bars(column: 'objective' | 'seconds' | undefined, bins: readonly Bin[], label: (bin: Bin) => string): Markup {
  const largest = Math.max(...bins.map(({ count }) => count));
  const bar = (bin: Bin): Markup => {
    // A bin that is not empty is at least 1% wide, so that one model among a million is still visible.
    const width = bin.count === 0 ? 0 : Math.max(1, (100 * bin.count) / largest);
    const parts = markup`<span>${label(bin)}</span>
<svg aria-hidden="true"><rect width="${width.toFixed(1)}%" height="100%" rx="2"/></svg> <b>${countText(bin.count)}</b>`;
    return column
      ? markup`<button type="button" class="bin" data-column="${column}" data-from="${bin.from}" data-to="${bin.to}">${parts}</button>`
      : markup`<div class="bin">${parts}</div>`;
  };
  return markup`<div class="bins">${bins.map(bar)}</div>`;
}

function timeLabel({ from, to }: Bin): string {
  if (from === 0) return `under ${durationText(to)}`;
  return to === Infinity ? `${durationText(from)} or more` : `${durationText(from)} – ${durationText(to)}`;
}

export function timeChart(times: TimeSpread, noun: Noun): Markup {
  const body =
    times.count > 0
      ? markup`<p class="quiet">Median ${durationText(times.median())}, longest ${durationText(times.longest)}, ${durationText(times.sum)} in all.</p>
${bars('seconds', times.bins(), timeLabel)}`
      : markup`<p class="quiet">No ${noun.one} reached the solver.</p>`;
  return markup`<section id="times" class="card chart"><h2>${capitalised(noun.many)} by solve time</h2>${body}</section>`;
}

const objectiveText = (value: number): string => figureText(value, 10);

/** `senses` are those of the optima. */
export function bestWay(senses: ReadonlySet<Brief['sense']>): string {
  if (senses.has('maximize') && senses.has('minimize'))
    return 'Some maximise and some minimise, so neither end is best.';
  if (senses.size !== 1 || senses.has(undefined)) return '';
  return senses.has('maximize') ? 'Higher is better.' : 'Lower is better.';
}

/** The bars of a chart that counts only some of the table's rows must be `plain`, since a filter would find others. */
export function objectiveChart(
  objectives: ObjectiveSpread,
  noun: Noun,
  best: Markup,
  kind: 'filters' | 'plain' = 'filters',
): Markup {
  if (objectives.count === 0) return markup``;
  const [least, greatest] = [objectives.least, objectives.greatest].map(objectiveText);
  const range = least === greatest ? `Every optimum is ${least}.` : `Least ${least}, greatest ${greatest}.`;
  const label = ({ from, to }: Bin): string => `${objectiveText(from)} to ${objectiveText(to)}`;
  const filters = kind === 'filters';
  return markup`<section ${filters ? markup`id="objectives" ` : ''}class="card chart"><h2>${capitalised(noun.many)} by objective</h2><p class="quiet">${range} ${best}</p>
${bars(filters ? 'objective' : undefined, objectives.bins(), label)}</section>`;
}
