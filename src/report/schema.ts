/** The schema of the JSON report. Unless you parse with it, import only the type, since the value loads zod. */
import * as z from 'zod/mini';
import { described } from './described.js';

function option<Value extends z.ZodMiniType>(description: string, value: Value) {
  const source = z.enum(['comment', 'metadata', 'command-line', 'folder', 'default']);
  return described(description, z.object({ value, source: described('Where the value came from.', source) }));
}

const numbers = (description: string) => described(description, z.array(z.number()));
const route = () => z.enum(['primal', 'dual']);
const sense = () => z.enum(['minimize', 'maximize']);
const engine = () => z.enum(['tableau', 'sparse']);

const options = z.object({
  inequalities: option('-i: the rows of an .sx file are <=, not equations.', z.boolean()),
  route: option('-d, -n: the problem that the solver is asked to work on.', route()),
  precision: option('-pn: a violation below 10^-n counts as zero.', z.int()),
  matrixDigits: option('-mn: decimals of the matrix in the text report; null for no matrix.', z.nullable(z.int())),
  trace: option('-t: the text report lists the steps.', z.boolean()),
  relax: z.optional(option('--relax: an integer model is solved as its relaxation.', z.boolean())),
  exact: z.optional(option('--exact: the verdict is found and proved in fractions.', z.boolean())),
  engine: z.optional(
    option("--engine: the engine that is asked for; null for the solver's choice.", z.nullable(engine())),
  ),
  timeLimit: z.optional(option('--time-limit: seconds of solving; null for none.', z.nullable(z.number()))),
  explain: z.optional(
    option('False with --no-explain: the report gives the verdict and its proof alone.', z.boolean()),
  ),
  encoding: z.optional(option('--encoding: the label of the text encoding; null for none.', z.nullable(z.string()))),
  sense: z.optional(option("--sense: the sense that is asked for; null for the file's own.", z.nullable(sense()))),
  gap: z.optional(option('--gap: the relative gap within which a search for whole numbers stops.', z.number())),
});

const upload = z.object({
  etag: z.string(),
  versionId: z.optional(z.string()),
  lastModified: described('ISO 8601.', z.string()),
  uploadId: described('The mark that the submitter gave this upload.', z.optional(z.string())),
});

const scenario = z.object({
  name: z.string(),
  table: described('The key or the name of its table.', z.string()),
  line: described('Of its row in the table, counted from 1.', z.int()),
  model: described('The model that it changes.', z.object({ key: z.string(), upload: z.optional(upload) })),
  changes: described(
    "Its filled cells, as the model's file would write them. Null is an infinite limit.",
    z.array(z.object({ heading: z.string(), value: z.nullable(z.number()) })),
  ),
  objective: described('Its cell under "objective", such as "min x".', z.optional(z.string())),
});

const input = z.object({
  key: described('The key of the object, or the path of the file.', z.string()),
  sha256: described('Of the bytes as stored, in hexadecimal; null if they were not read.', z.nullable(z.string())),
  format: described('"sx", "mps" or "lp"; null if the key names no known format.', z.nullable(z.string())),
  options: described('The options used; null if no model was read.', z.nullable(options)),
  rows: described(
    'How the rows were read, and why; null if no model was read.',
    z.nullable(z.object({ readAs: z.enum(['equations', 'inequalities', 'declared']), reason: z.string() })),
  ),
  upload: described('The upload that this report describes, if it came from a bucket.', z.optional(upload)),
  scenario: described(
    'Only for a row of a scenario table. `sha256` and `format` are then those of its model, and `upload` is that of the table.',
    z.optional(scenario),
  ),
});

const model = z.object({
  sense: sense(),
  rows: z.int(),
  columns: z.int(),
  nonzeros: z.int(),
  precision: described('A violation below 10^-precision counts as zero.', z.int()),
  relaxedIntegers: described(
    'Only for a relaxation: how many integer variables were allowed fractional values.',
    z.optional(z.int()),
  ),
});

const solver = z.object({
  engine: engine(),
  route: described('The route that gave the result.', route()),
  iterations: z.int(),
  seconds: described('Spent on solving and checking.', z.number()),
});

const range = (description: string) =>
  described(
    `${description} Null is an open end. Absent where it was not found.`,
    z.optional(z.object({ lower: z.nullable(z.number()), upper: z.nullable(z.number()) })),
  );

const variable = z.object({
  name: z.string(),
  value: z.number(),
  reducedCost: described("The variable's cost less the sum of dual times coefficient over the rows.", z.number()),
  cost: described("Its coefficient in the objective. An .sx file's row 0 holds this negated.", z.optional(z.number())),
  costRange: range('The costs for which the basis stays optimal, all else unchanged. An integer variable has none.'),
});

const constraint = z.object({
  name: z.string(),
  activity: described('The value of the left-hand side.', z.number()),
  dual: described(
    'The change of the objective per unit of right-hand side, with any integer variables fixed.',
    z.number(),
  ),
  rightHandSide: described(
    'Of two sides, the one nearer to the activity. Absent for a free row.',
    z.optional(z.number()),
  ),
  slack: described('The distance from the activity to that side; 0 where the row binds.', z.optional(z.number())),
  binding: described('Whether the activity is at that side. An equation always binds.', z.optional(z.boolean())),
  rightHandSideRange: range('The right-hand sides for which the basis, and so the dual, holds, all else unchanged.'),
});

const conflictMember = z.object({
  of: described("A row, or a variable's bound.", z.enum(['column', 'row'])),
  index: described('Counted from 0.', z.int()),
  name: z.string(),
  side: described('"lower" reads >= limit, and "upper" <= limit.', z.enum(['lower', 'upper'])),
  limit: z.number(),
  multiplier: described(
    'Negative for an upper side. The members, each times this, add up to 0 >= something positive.',
    z.number(),
  ),
});

const conflict = z.object({
  irreducible: described('Whether leaving out any one member was shown to make the others feasible.', z.boolean()),
  members: z.array(conflictMember),
});

const runaway = z.object({
  objectiveRate: described("The change of the objective for each step along the proof's ray.", z.number()),
  variables: described(
    "The ray's nonzero entries, in input order.",
    z.array(z.object({ index: described('Counted from 0.', z.int()), name: z.string(), rate: z.number() })),
  ),
});

const explanation = z.object({
  complete: described(
    'False where ranges are missing, a conflict is not fully reduced, or all is left out.',
    z.boolean(),
  ),
  reason: described(
    'Why not: "turned-off", "too-large", "time-limit", "numerical" or "internal-error".',
    z.optional(z.string()),
  ),
  message: described('The same, for people.', z.optional(z.string())),
});

const proof = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('optimum'),
    values: numbers('A feasible point, one entry a variable.'),
    duals: numbers('One entry a row. They bound the objective at the value that the point reaches.'),
  }),
  z.object({
    kind: z.literal('plan'),
    values: numbers('A feasible point, one entry a variable, with whole numbers for the integer variables.'),
    duals: numbers('One entry a row. They bound the objective only while the integer variables keep their values.'),
  }),
  z.object({
    kind: z.literal('farkas'),
    multipliers: numbers(
      'One entry a row: positive takes its lower side, negative its upper. No point within bounds meets the sum.',
    ),
  }),
  z.object({
    kind: z.literal('crossed-bounds'),
    of: z.enum(['column', 'row']),
    index: described('Counted from 0: the one whose lower bound lies above its upper bound.', z.int()),
  }),
  z.object({
    kind: z.literal('ray'),
    point: numbers('A feasible point, one entry a variable.'),
    ray: numbers('point + t * ray is feasible for every t >= 0, and improves the objective without end.'),
  }),
]);

const tolerated = z.object({
  kind: described(
    "A row, a variable's bound, or the sign of a variable's reduced cost.",
    z.optional(z.enum(['row', 'bound', 'reduced-cost'])),
  ),
  name: described('Of that row or variable.', z.string()),
  amount: described('The size of the violation.', z.number()),
});

const fraction = () => z.string().check(z.regex(/^-?\d+(?:\/[1-9]\d*)?$/));
const fractions = (description: string) => described(description, z.array(fraction()));

const exact = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('optimum'),
    objective: fraction(),
    values: fractions('One entry a variable.'),
    duals: fractions('One entry a row.'),
  }),
  z.object({
    kind: z.literal('farkas'),
    objective: z.null(),
    multipliers: fractions('One entry a row: positive takes its lower side, negative its upper.'),
    boundMultipliers: fractions('Likewise for each variable. All together add up to 0 >= something positive.'),
  }),
  z.object({ kind: z.literal('crossed-bounds'), objective: z.null(), of: z.enum(['column', 'row']), index: z.int() }),
  z.object({
    kind: z.literal('ray'),
    objective: z.null(),
    values: fractions('A feasible point, one entry a variable.'),
    ray: fractions('One entry a variable.'),
    objectiveRate: described('The change of the objective for each step along the ray.', fraction()),
  }),
]);

const progress = z.object({
  limit: z.enum(['time', 'iterations']),
  objective: described('At the last point; null if not finite.', z.nullable(z.number())),
  violation: described('How far the last point is from feasible; null if not finite.', z.nullable(z.number())),
});

const integer = z.object({
  planVerified: described(
    'True when the report has a plan that passed the independent check, with every integer variable a whole number.',
    z.boolean(),
  ),
  bound: described('No plan has a better objective, as the search says; null if unknown.', z.nullable(z.number())),
  gap: described(
    "The distance from the plan's objective to the bound, as a share of that objective; null if it is not finite.",
    z.nullable(z.number()),
  ),
  nodes: described('How many nodes the search visited.', z.int()),
});

const error = z.object({
  code: described('Stable and kebab-case, for programs.', z.string()),
  message: described('For people.', z.string()),
  line: described('Counted from 1.', z.optional(z.int())),
  column: described('Counted from 1, in characters; in a scenario table, in cells.', z.optional(z.int())),
  excerpt: described(
    'The line, or a part of a long one, and how many spaces put a mark under the place.',
    z.optional(z.object({ text: z.string(), indent: z.int() })),
  ),
});

export const reportSchema = described(
  'What became of one model file.',
  z.object({
    schemaVersion: z.literal(1),
    status: z.enum(['optimal', 'infeasible', 'unbounded', 'invalid-input', 'limit-reached', 'failed']),
    verified: described('True when the independent check proved the whole verdict.', z.boolean()),
    objective: described(
      'The optimum as the input defines it, or the objective of the best plan of a stopped search; else null.',
      z.nullable(z.number()),
    ),
    error: described('Why there is no verdict; null when there is one.', z.nullable(error)),
    warnings: z.array(z.string()),
    tolerated: described(
      'The violations beyond rounding error that the verdict rests on. Absent where there are none.',
      z.optional(z.array(tolerated)),
    ),
    input,
    model: described('Null if no model was read.', z.nullable(model)),
    solver: described('Null if the solver gave no result.', z.nullable(solver)),
    integer: described('Only for a model with integer variables, unless it is relaxed.', z.optional(integer)),
    progress: described('With limit-reached: where the search stopped. Not verified.', z.optional(progress)),
    explanation: described('With a verdict: whether all that explains it is here.', z.optional(explanation)),
    conflict: described('With infeasible: rows and bounds that cannot all hold.', z.optional(conflict)),
    runaway: described('With unbounded: the variables that move without end.', z.optional(runaway)),
    variables: described('In input order; empty unless there is a plan.', z.array(variable)),
    constraints: described('In input order; empty unless there is a plan.', z.array(constraint)),
    proof: described(
      'All that is needed to check the verdict, or the plan of an integer model, against the model; else null.',
      z.nullable(proof),
    ),
    exact: described(
      'With a verdict under --exact: its proof as fractions in lowest terms. The objective, values and proof above are these, rounded.',
      z.optional(exact),
    ),
    run: described(
      'In a bucket: the run that wrote this report and the text report beside it.',
      z.optional(z.string()),
    ),
  }),
);

export type Report = z.infer<typeof reportSchema>;
