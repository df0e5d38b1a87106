import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * MiniStack refuses an alarm on a metric expression. In a synthesised assembly, this points each such alarm at its
 * expression's first metric: removing it would break what refers to it. Every other resource stays as synthesised.
 */
export function makeAlarmsPlain(assembly) {
  for (const name of readdirSync(assembly).filter((file) => file.endsWith('.template.json'))) {
    const template = JSON.parse(readFileSync(join(assembly, name), 'utf8'));
    for (const resource of Object.values(template.Resources)) {
      if (resource.Type !== 'AWS::CloudWatch::Alarm' || !resource.Properties.Metrics) continue;
      const { Metrics, ...rest } = resource.Properties;
      const { Metric, Period, Stat } = Metrics.find((entry) => entry.MetricStat).MetricStat;
      resource.Properties = { ...rest, ...Metric, Period, Statistic: Stat };
    }
    writeFileSync(join(assembly, name), JSON.stringify(template));
  }
}
