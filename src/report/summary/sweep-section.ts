/** The page's section on one scenario table. It needs no script. */

import { bestWay, objectiveChart } from './chart.js';
import { countText, figureText, SCENARIOS } from './display.js';
import type { Input, InputSurvey } from './input-survey.js';
import { type Markup, markup } from './markup.js';
import { differ } from './moments.js';
import { effects } from './sweep-effects.js';
import { inputPlot, numberIn } from './sweep-plot.js';
import type { Column, Extreme, SweepSurvey } from './sweep-survey.js';

const MOST_PLOTS = 12;
/** The plots after the first few are folded away, and past this many they are left out. */
const MOST_FOLDED_PLOTS = 48;
const LEAST_FOR_CURVE = 3;
const MOST_DECISIONS = 10;

/** `isAlone` says that the summary has no rows but this table's. */
export function sweepSection(sweep: SweepSurvey, isAlone: boolean): Markup {
  const { table, model, sha256, uploadedAt } = sweep.label;
  const uploaded = uploadedAt ? markup`, uploaded <time datetime="${uploadedAt}">${uploadedAt}</time>` : '';
  const count = `${countText(sweep.count)} ${sweep.count === 1 ? SCENARIOS.one : SCENARIOS.many}`;
  return markup`<section class="sweep">${isAlone ? '' : markup`<h2><bdi>${table}</bdi></h2>`}
<p class="quiet">${count} of <bdi>${model}</bdi>${uploaded}, with the SHA-256 <code>${sha256}</code></p>
<div class="columns">${objectiveChart(sweep.objectives, SCENARIOS, best(sweep), isAlone ? 'filters' : 'plain')}${decisions(sweep)}</div>
${effects(sweep.inputs)}${plots(sweep)}</section>`;
}

/** Which way is best, and which scenarios lie at the ends, if all optimise the same thing. */
function best({ senses, least, greatest, inputs }: SweepSurvey): Markup {
  const base = inputs.baseObjective === undefined ? '' : ` The base model has ${figureText(inputs.baseObjective, 10)}.`;
  if (inputs.counts.ownObjective > 0) return markup`Scenarios set their own objectives, so neither end is best.`;
  const way = bestWay(senses);
  if (!way || !least || !greatest || !differ(least.objective, greatest.objective)) return markup`${way}${base}`;
  const [first, last] = senses.has('maximize') ? [greatest, least] : [least, greatest];
  const named = ({ row, name, ties }: Extreme): Markup =>
    markup`<button type="button" class="link" data-row="${row}"><bdi>${name}</bdi></button>${ties > 0 ? ` (tied with ${countText(ties)} more)` : ''}`;
  return markup`${way} The best is ${named(first)}, and the worst ${named(last)}.${base}`;
}

function plots(sweep: SweepSurvey): Markup {
  const { inputs } = sweep;
  const { sample, counts, known, headings, alone } = inputs;
  const isOneAtATime = counts.combined === 0;
  const changed = inputs
    .inputs()
    .filter((input) => {
      // Where an input is tried only once or twice, the table of effects says all that a plot would.
      if (isOneAtATime) return (alone.get(input.name)?.count ?? 0) >= (alone.size > 1 ? LEAST_FOR_CURVE : 1);
      const { numbered, others } = inputs.groupsOf(input);
      return numbered.varies || (numbered.count > 0 && others.count > 0) || variesInSample(input, inputs);
    })
    .map((input) => ({ input, strength: inputs.strengthOf(input) }))
    .sort((a, b) => b.strength - a.strength);
  if (changed.length === 0) return markup``;
  // Among so many inputs, some would follow the objective closely by chance.
  if (!isOneAtATime && changed.length > MOST_PLOTS && changed.length >= counts.verdicts) {
    return markup`<p class="card quiet">The page shows no trends, since more inputs change than ${countText(counts.verdicts)} scenarios can tell apart.</p>`;
  }
  const some = (from: number, to: number) =>
    markup`<div class="plots">${changed.slice(from, to).map(({ input }) => inputPlot(input, sweep))}</div>`;
  const shown = Math.min(changed.length, MOST_PLOTS + MOST_FOLDED_PLOTS);
  const rest = shown < changed.length ? `, of ${countText(changed.length - MOST_PLOTS)}` : '';
  const folded =
    shown > MOST_PLOTS
      ? markup`<details><summary>${shown - MOST_PLOTS} more${rest}</summary>${some(MOST_PLOTS, shown)}</details>`
      : '';
  const dots =
    sample.length < counts.verdicts
      ? `The dots are from a sample of ${countText(sample.length)} scenarios`
      : 'Each dot is a scenario';
  const line = isOneAtATime
    ? ' that changes only this input, or the base model.'
    : ', and the line joins the means of neighbours. Inputs that change together share their trends.';
  const marks = sample.some(({ objective }) => objective === null)
    ? markup` <span class="key">Marks below a plot</span> are scenarios without an optimum.`
    : '';
  const leftOut = [
    known < headings.length
      ? ` Only the first ${countText(known)} of the ${countText(headings.length)} inputs were examined.`
      : '',
    counts.ownObjective > 0 ? ' Scenarios with an objective of their own are left out.' : '',
  ];
  return markup`<section class="card chart inputs"><h2>The objective against each input</h2>
<p class="quiet">The strongest trend comes first. ${dots}${line}${marks}${leftOut.join('')}</p>
${some(0, MOST_PLOTS)}${folded}</section>`;
}

/** An input may differ only in the scenarios that have no optimum. */
function variesInSample(input: Input, inputs: InputSurvey): boolean {
  const lost = inputs.sample.filter(({ objective }) => objective === null);
  const { numbered } = inputs.groupsOf(input);
  const numbers = new Set(lost.map((scenario) => numberIn(scenario, input)));
  if (inputs.optima.count > 0) numbers.add(numbered.count > 0 ? numbered.least : input.own);
  return numbers.size > 1;
}

function decisions({ values, objectives }: SweepSurvey): Markup {
  if (objectives.count === 0 || values.length === 0) return markup``;
  const varying = values
    .filter(({ moments }) => moments.varies)
    .sort((a, b) => b.moments.deviation - a.moments.deviation);
  const row = ({ name, moments }: Column): Markup => {
    const { least, mean, greatest, deviation, zeros, count } = moments;
    const width = Math.max(1, (100 * deviation) / varying[0].moments.deviation || 100);
    // A value that is zero but for rounding error is shown as zero.
    const figures = [least, mean, greatest].map(
      (number) => markup`<td>${figureText(differ(0, Math.abs(number)) ? number : 0, 4)}</td>`,
    );
    return markup`<tr><th scope="row"><bdi>${name}</bdi></th>${figures}<td>${shareText(zeros, count)}</td><td>${figureText(deviation, 3)}</td>
<td class="bar"><svg aria-hidden="true"><rect width="${width.toFixed(1)}%" height="100%" rx="2"/></svg></td></tr>`;
  };
  const headings = ['Variable', 'Least', 'Mean', 'Greatest', 'Zero in'].map(
    (text) => markup`<th scope="col">${text}</th>`,
  );
  const table = markup`<table class="figures"><thead><tr>${headings}<th scope="col" >Standard deviation</th><td class="bar"></td></tr></thead>
<tbody>${varying.slice(0, MOST_DECISIONS).map(row)}</tbody></table>`;
  return markup`<section class="card chart decisions"><h2>Decisions that vary most</h2>
<p class="quiet">${varyingText(varying.length, values.length)}</p>${varying.length > 0 ? table : ''}</section>`;
}

function varyingText(varying: number, all: number): string {
  if (varying === 0) return 'Each variable in the summary has the same value in every optimum.';
  return `Variables that differ between the optima: ${countText(varying)} of the summary's ${countText(all)}.${varying > MOST_DECISIONS ? ` These ${MOST_DECISIONS} vary most.` : ''}`;
}

/** Neither 0% nor 100% is ever the result of rounding. */
function shareText(part: number, whole: number): string {
  const percent = (100 * part) / whole;
  if (percent > 0 && percent < 1) return '<1%';
  return percent > 99 && percent < 100 ? '>99%' : `${Math.round(percent)}%`;
}
