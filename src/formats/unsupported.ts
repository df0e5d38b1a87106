/** What MPS and LP files may hold beyond a linear program. Each has an error code, and a name for the message. */
const FEATURES = {
  quadratic: ['quadratic-terms', 'quadratic terms'],
  indicator: ['indicator-constraints', 'indicator constraints'],
  semi: ['semi-continuous-variables', 'semi-continuous variables'],
  sos: ['sos-constraints', 'special ordered sets (SOS)'],
  conic: ['unsupported-section', 'conic constraints'],
  general: ['unsupported-section', 'general constraints'],
  cuts: ['unsupported-section', 'cuts for an integer solver'],
  piecewise: ['unsupported-section', 'a piecewise-linear part'],
  scenarios: ['unsupported-section', 'Gurobi\'s "Scenario" sections'],
  objectives: ['several-objectives', 'more than one objective'],
} as const;

export type Feature = keyof typeof FEATURES;

/** `reason` is the end of a sentence about the model. */
export function refusalOf(feature: Feature): { code: string; reason: string } {
  const [code, name] = FEATURES[feature];
  return { code, reason: `has ${name}, and only linear programs are solved.` };
}
