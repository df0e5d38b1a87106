/** Rebuilds the model that a scenario's report describes. The changes are taken from the table, not from the report. */
import type { Format } from '../formats/index.js';
import { TableChanges } from '../formats/scenarios/changes.js';
import type { ScenarioRow, Table } from '../formats/scenarios/table.js';
import { quote } from '../formats/text.js';
import { changedModel } from '../model/change.js';
import type { Model } from '../model/model.js';
import type { Report } from '../report/schema.js';

/** Returns the changed model, or an objection. */
export function recordedScenario(base: Model, format: Format, report: Report, table?: Table): Model | string {
  const { scenario } = report.input;
  if (!scenario) return table ? "the report is for the model itself, and not for one of the table's scenarios" : base;
  if (!table) return 'the report is for a scenario, and can be checked only together with its table';
  const row = rowNamed(table, scenario.name);
  if (row?.line !== scenario.line)
    return `line ${scenario.line} of the table is not the scenario ${quote(scenario.name)}`;
  const inputs = new TableChanges(table.layout, base, format);
  const { changes, numbers, objective } = inputs.read(row, report.exact !== undefined);
  if (objective !== scenario.objective || JSON.stringify(inputs.listed(numbers)) !== JSON.stringify(scenario.changes)) {
    return `the report records other changes than line ${scenario.line} of the table makes`;
  }
  return changedModel(base, changes);
}

function rowNamed(table: Table, name: string): ScenarioRow | undefined {
  for (let index = 0; index < table.total; index++) {
    const row = table.row(index);
    if (row.name === name) return row;
  }
  return undefined;
}
