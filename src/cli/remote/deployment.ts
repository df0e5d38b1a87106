// The remote commands load this, and with it the AWS SDK, only when one of them runs.
import { adviceFor } from '../../client/aws-errors.js';
import { type Deployment, openDeployment } from '../../client/deployment.js';
import type { AwsOptions } from './aws-options.js';

/**
 * Opens the deployment, runs `work` and closes it again. An error of credentials, region or stack is rethrown with a
 * message that says what to do.
 */
export async function withDeployment<Result>(
  options: AwsOptions,
  work: (deployment: Deployment) => Promise<Result>,
): Promise<Result> {
  const embedded = options.local ? await (await import('../../local/index.js')).startLocalPipeline() : undefined;
  let deployment: Deployment | undefined;
  try {
    deployment = await openDeployment(
      embedded
        ? { ...embedded.clientConfig, inputBucket: embedded.inputBucket, resultsBucket: embedded.resultsBucket }
        : { ...options, endpoint: options.endpointUrl },
    );
    return await work(deployment);
  } catch (cause) {
    const advice = adviceFor(cause);
    throw advice ? new Error(advice, { cause }) : cause;
  } finally {
    deployment?.close();
    await embedded?.stop();
  }
}
