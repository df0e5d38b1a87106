// Start "simplex-batch local", set the variables that it prints, and run this with node.
import { buildModel } from 'simplex-batch';
import { connect } from 'simplex-batch/client';

const variables = { chairs: { cost: 3, upper: 4 }, stools: { cost: 2 } };
const constraints = { wood: { terms: { chairs: 1, stools: 1 }, upper: 10 } };
const model = buildModel({ sense: 'maximize', variables, constraints });
const pipeline = await connect({ endpoint: process.env.AWS_ENDPOINT_URL });
const batch = await pipeline.submit({ models: { 'north.lp': model } });
await batch.wait();
for await (const row of batch.rows()) console.log(row.name, row.status, row.objective);
for await (const { kind, name, value } of batch.decisions()) console.log(kind, name, value);
