/** Some programs write a maximisation so that it cannot be told from a minimisation. Only --sense can restore it. */
import type { Model } from '../model/model.js';

export interface SenseLoser {
  readonly writer: string;
  /** Whether it negates the costs of a maximisation, or only leaves the sense out. None negates the constant. */
  readonly negatesCosts: boolean;
}

export function withSense(model: Model, sense: Model['sense'] | undefined, lostBy?: SenseLoser): Model {
  if (sense === undefined || sense === model.sense) return model;
  return { ...model, sense, cost: lostBy?.negatesCosts ? model.cost.map((cost) => 0 - cost) : model.cost };
}

export function senseWarnings(lostBy: SenseLoser | undefined, sense: Model['sense'] | undefined): string[] {
  if (!lostBy || sense === 'minimize') return [];
  const { writer, negatesCosts } = lostBy;
  const habit = `${writer} wrote this file, and ${negatesCosts ? 'negates the costs of a maximisation' : 'does not write the sense'}.`;
  if (sense) return negatesCosts ? [`${habit} Under --sense max they are negated back.`] : [];
  return [`${habit} The file is minimised. If the model is a maximisation, say --sense max; if not, --sense min.`];
}
