import { Logger } from '@aws-lambda-powertools/logger';
import { Metrics, MetricUnit } from '@aws-lambda-powertools/metrics';
import { METRIC_NAMESPACE, METRICS, SERVICE_NAME } from '../contract/settings.js';

export interface Telemetry {
  readonly logger: Logger;
  measure(metric: keyof typeof METRICS, value?: number): void;
}

export function createTelemetry(): Telemetry {
  const serviceName = process.env.POWERTOOLS_SERVICE_NAME || SERVICE_NAME;
  const metrics = new Metrics({ namespace: METRIC_NAMESPACE, serviceName });
  return {
    logger: new Logger({ serviceName }),
    measure(metric, value = 1) {
      metrics.addMetric(METRICS[metric], metric === 'solveSeconds' ? MetricUnit.Seconds : MetricUnit.Count, value);
      // Publish immediately: the next job of this invocation may crash the process, and buffered metrics would be lost.
      metrics.publishStoredMetrics();
    },
  };
}
