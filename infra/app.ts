import { readFileSync } from 'node:fs';
import { App } from 'aws-cdk-lib';
import { addStacks } from './stacks.js';

// `npm run synth` runs this file without the CDK CLI, which would look for an account. So the app
// reads cdk.json's context itself; what the CLI passes takes precedence.
const { context } = JSON.parse(readFileSync(new URL('../cdk.json', import.meta.url), 'utf8'));
const app = new App({ context, outdir: process.env.CDK_OUTDIR ?? 'cdk.out' });
addStacks(app);
app.synth();
