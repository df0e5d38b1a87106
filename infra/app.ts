import { readFileSync } from 'node:fs';
import { App, Validations } from 'aws-cdk-lib';
import { AwsSolutionsChecks } from 'cdk-nag';
import { addStacks } from './stacks.js';

// `npm run synth` runs this file without the CDK CLI, which would look for an account. So the app
// reads cdk.json's context itself; what the CLI passes takes precedence.
const { context } = JSON.parse(readFileSync(new URL('../cdk.json', import.meta.url), 'utf8'));
const app = new App({ context, outdir: process.env.CDK_OUTDIR ?? 'cdk.out' });
addStacks(app);
Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
app.synth();
