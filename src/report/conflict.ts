/**
 * A conflict as the text report tells it. The members, each times its multiplier, add up to 0 >= Sum(multiplier * limit),
 * which is positive. A member whose part of that sum is positive asks for something, one whose part is negative allows
 * something, and one with a limit of 0 only links the two.
 */
import type { Model } from '../model/model.js';
import { prose, wrap } from './columns.js';
import { paragraphs, shortNumber, signedNumber, table, tableNumber } from './layout.js';
import { type ConflictMember, countedMembers, gapOf, type ReportConflict, requirementsOf } from './requirements.js';

type Roles = Record<'asks' | 'allows' | 'links', readonly ConflictMember[]>;

const MOST_OF_A_ROLE = 20;
/** The opening sentence names up to so many members of a role, and counts the others. */
const MOST_NAMED = 3;

const partOf = ({ multiplier, limit }: ConflictMember): number => multiplier * limit;

export function conflictLines(model: Model, { members, irreducible }: ReportConflict): string[] {
  const roles = rolesOf(members);
  const gap = gapOf(members);
  const { inUnits, isWeighted } = unitsOf(members);
  // Only an irreducible set has a single proof, so only there does closing the gap end the conflict.
  const canMend = irreducible && gap > 0;

  const shown = Object.entries(roles).flatMap(([role, group]) =>
    (group.length > MOST_OF_A_ROLE ? largestFirst(group).slice(0, MOST_OF_A_ROLE) : group).map((member) => ({
      role,
      member,
    })),
  );
  const [head, ...margins] = table([
    ['role', ...(isWeighted ? ['weight'] : []), ...(canMend ? ['move by'] : [])],
    ...shown.map(({ role, member: { multiplier } }) => [
      role,
      ...(isWeighted ? [inUnits(multiplier)] : []),
      ...(canMend ? [signedNumber(-gap / multiplier)] : []),
    ]),
  ]);
  const width = Math.max(head.length, ...margins.map(({ length }) => length));
  const requirements = requirementsOf(
    model,
    shown.map(({ member }) => member),
  );
  const statements = shown.flatMap(({ member: { of, name, limit } }, at) => {
    const { terms, relation, isEquation } = requirements[at];
    const label = `${margins[at].padEnd(width)}  ${of === 'row' ? `${name}:` : '(bound)'}`;
    return wrap([label, ...terms, `${relation} ${shortNumber(limit)}${isEquation ? ' *' : ''}`], width + 4);
  });

  return paragraphs(
    prose(conflictSentence(members)),
    [`${head.padEnd(width)}  requirement`, ...statements],
    shown.length < members.length ? [`Shown: ${shown.length} of ${members.length}. The JSON report has all.`] : [],
    [
      ...(requirements.some(({ isEquation }) => isEquation) ? ['* One half of an equation.'] : []),
      irreducible
        ? `Leave out any one${canMend ? ', or move its limit as shown' : ''}, and the others can be met.`
        : 'The set is not fully reduced: some of these may play no part.',
      ...(isWeighted ? ['The amounts are sums of the limits, each times its weight.'] : []),
      'The rest of the model plays no part in this conflict, but may have others.',
    ],
  );
}

function rolesOf(members: readonly ConflictMember[]): Roles {
  const [asks, allows, links] = [1, -1, 0].map((sign) =>
    members.filter((member) => Math.sign(partOf(member)) === sign),
  );
  // If nothing else allows anything, the limits of 0 are what stands in the way.
  return allows.length > 0 ? { asks, allows, links } : { asks, allows: links, links: [] };
}

/** A proof holds at any scale. Giving the weight 1 to the row with the largest part puts the amounts in its units. */
function unitsOf(members: readonly ConflictMember[]) {
  const rows = members.filter(({ of }) => of === 'row');
  const [unit] = largestFirst(rows.length > 0 ? rows : members);
  const inUnits = (amount: number): string => tableNumber(Math.abs(amount / unit.multiplier));
  const isWeighted = members.some(
    ({ multiplier }) => multiplier ** 2 !== unit.multiplier ** 2 && inUnits(multiplier) !== '1',
  );
  return { unit, inUnits, isWeighted };
}

/** As in "Row demand asks for 2 more than row wood allows: 12 against 10." */
export function conflictSentence(members: readonly ConflictMember[]): string {
  const { asks, allows, links } = rolesOf(members);
  const { unit, inUnits, isWeighted } = unitsOf(members);
  const gap = gapOf([...asks, ...allows]);
  // The check proves the gap with more care than this sum takes, and rounding error may hide a very small one.
  if (gap <= 0)
    return `The conflict lies in ${countedMembers([...asks, ...allows, ...links])}, by a very small margin.`;
  const asking = `${namesOf(asks)} ${asks.length === 1 ? 'asks' : 'ask'} for ${inUnits(gap)} more`;
  const allowing =
    allows.length === 0
      ? 'a row without terms can give'
      : `${namesOf(allows)} ${allows.length === 1 ? 'allows' : 'allow'}`;
  const [asked, allowed] = [asks, allows].map((group) => inUnits(gapOf(group)));
  const totals = asked === allowed || allowed === '0' ? '' : `: ${asked} against ${allowed}`;
  const units = isWeighted ? `, in the units of ${unit.name}` : '';
  return `${asking[0].toUpperCase()}${asking.slice(1)} than ${allowing}${totals}${units}.`;
}

/** As in "rows a and b and the bound on x". Of many, it names those with the largest amounts. */
function namesOf(members: readonly ConflictMember[]): string {
  if (members.length > MOST_NAMED) {
    const largest = largestFirst(members).slice(0, MOST_NAMED);
    const hasRows = members.some(({ of }) => of === 'row');
    const names = largest.map(({ of, name }) => (hasRows && of === 'column' ? `the bound on ${name}` : name));
    return `${countedMembers(members)} (${names.join(', ')} and ${members.length - MOST_NAMED} more)`;
  }
  const kinds = [
    ['row', 'row', 'rows'],
    ['column', 'the bound on', 'the bounds on'],
  ];
  return kinds
    .flatMap(([kind, one, several]) => {
      const names = members.filter(({ of }) => of === kind).map(({ name }) => name);
      if (names.length < 2) return names.map((name) => `${one} ${name}`);
      return `${several} ${names.slice(0, -1).join(', ')} and ${names.at(-1)}`;
    })
    .join(' and ');
}

function largestFirst(members: readonly ConflictMember[]): ConflictMember[] {
  return members.toSorted((a, b) => Math.abs(partOf(b)) - Math.abs(partOf(a)));
}
