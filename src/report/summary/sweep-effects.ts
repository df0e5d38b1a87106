/** The exact effect of each input, from the scenarios that change nothing else. */
import { countText, figureText } from './display.js';
import type { Alone, InputSurvey, Trial } from './input-survey.js';
import { type Markup, markup } from './markup.js';
import { differ } from './moments.js';
import { effectText } from './sweep-plot.js';

const MOST_SHOWN = 10;
/** The lines after the first few are folded away, and past this many they are left out. */
const MOST_FOLDED = 490;

export function effects({ alone, baseObjective, optima, counts, isExact }: InputSurvey): Markup {
  // The plot of a single input says all that this would.
  if (alone.size === 0 || (alone.size === 1 && counts.combined === 0)) return markup``;
  const reference = baseObjective ?? optima.meanObjective;
  const sizeOf = ({ least, greatest }: Alone): number => {
    const [low, high] = [
      Math.min(reference, least?.objective ?? reference),
      Math.max(reference, greatest?.objective ?? reference),
    ];
    return differ(low, high) ? Math.max(reference - low, high - reference) : 0;
  };
  const all = [...alone.values()];
  const listed = all
    .filter((one) => sizeOf(one) > 0 || one.lost > 0 || baseObjective === undefined)
    .sort((a, b) => sizeOf(b) - sizeOf(a));

  const cell = (trial?: Trial): Markup => {
    if (!trial) return markup`<td></td>`;
    const text =
      baseObjective === undefined ? figureText(trial.objective, 8) : effectText(trial.objective, baseObjective);
    return markup`<td><button type="button" class="link" data-row="${trial.row}" title="${trial.name}">${text}</button></td>`;
  };
  const line = (one: Alone): Markup =>
    markup`<tr><th scope="row"><bdi>${one.name}</bdi></th>${cell(one.least)}${cell(one.greatest)}<td>${one.lost > 0 ? `${countText(one.lost)} of ${countText(one.count)}` : ''}</td></tr>`;
  const headings = ['Input', 'Least', 'Greatest', 'No optimum'].map((text) => markup`<th scope="col">${text}</th>`);
  const table = (from: number, to: number): Markup =>
    markup`<table class="figures"><thead><tr>${headings}</tr></thead><tbody>${listed.slice(from, to).map(line)}</tbody></table>`;

  const shown = Math.min(listed.length, MOST_SHOWN + MOST_FOLDED);
  const rest = shown < listed.length ? `, of ${countText(listed.length - MOST_SHOWN)}` : '';
  const folded =
    shown > MOST_SHOWN
      ? markup`<details><summary>${shown - MOST_SHOWN} more${rest}</summary>${table(MOST_SHOWN, shown)}</details>`
      : '';
  const what =
    baseObjective === undefined
      ? 'The objective where one input changes and nothing else.'
      : `The ${isExact ? 'exact change' : 'change'} from the base model's ${figureText(baseObjective, 8)} where one input changes and nothing else, the largest first.`;
  const caveat = isExact ? '' : ' Some searches stopped within --gap, so a change within that gap may be chance.';
  const others = [
    [all.filter(({ lost }) => lost > 0).length, 'can leave no optimum'],
    [all.length - listed.length, 'left the objective as it is'],
  ] as const;
  const tally = others.flatMap(([count, text]) => (count > 0 ? `${countText(count)} ${text}` : [])).join(', and ');
  return markup`<section class="card chart effects"><h2>What each input does alone</h2>
<p class="quiet">${what}${caveat} ${tally && `Of ${countText(all.length)} inputs, ${tally}.`}</p>${listed.length > 0 ? table(0, MOST_SHOWN) : ''}${folded}</section>`;
}
