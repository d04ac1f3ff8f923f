import type { ReactNode } from 'react';
import {
  FIELD_LABELS,
  type ImportPlan,
  type Rule,
  splitRule,
  type TablePreview,
  withRule,
} from './import-plan';
import type { PlanProps } from './plan-form';

/** A table's first rows, under a choice of what each column means. */
export function ColumnTable({
  table,
  plan,
  onChange,
}: PlanProps & { table: TablePreview }): ReactNode {
  const { file, sheet, line, columns, rows } = table;
  const label = [file, sheet].filter(Boolean).join(', ');
  const choose = (key: string, field: string): void => {
    const rule =
      field === ''
        ? { parameter: 'ignoreColumn', value: key }
        : { parameter: 'map', value: `${key}=${field}` };
    const isRival = (each: Rule): boolean =>
      each.parameter === 'map' && columns.some((column) => each.value === `${column.key}=${field}`);
    onChange(withRule({ ...plan, rules: plan.rules.filter((each) => !isRival(each)) }, rule));
  };
  return (
    <div className="sheet" role="group" aria-label={`First rows of ${label}`} tabIndex={0}>
      {(plan.isList || sheet !== undefined) && <small>{label}</small>}
      <table>
        <thead>
          <tr>
            <th scope="row">
              <small>{line}</small>
            </th>
            {columns.map(({ header, key, field: guessed }) => {
              const field = chosenField(plan, key) ?? guessed ?? '';
              return (
                <th key={key} scope="col">
                  {header}
                  <select
                    aria-label={`Meaning of ${key}`}
                    value={field}
                    onChange={({ target }) => choose(key, target.value)}
                  >
                    <option value="">Not read</option>
                    {Object.entries(FIELD_LABELS).map(([value, words]) => (
                      <option key={value} value={value}>
                        {words}
                      </option>
                    ))}
                    {field !== '' && !(field in FIELD_LABELS) && (
                      <option value={field}>{field === 'matrix' ? 'In the matrix' : field}</option>
                    )}
                  </select>
                </th>
              );
            })}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row.line}>
              <th scope="row">{row.line}</th>
              {columns.map(({ key, field }, index) => (
                <td key={key} className={field === null ? 'unread' : undefined}>
                  {row.cells[index]}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** The user's own choice, which shows at once, before the server has answered. */
function chosenField({ rules }: ImportPlan, key: string): string | undefined {
  if (rules.some(({ parameter, value }) => parameter === 'ignoreColumn' && value === key))
    return '';
  return rules
    .filter(({ parameter }) => parameter === 'map')
    .map(splitRule)
    .find(([header]) => header === key)?.[1];
}
