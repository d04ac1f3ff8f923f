import { type ReactNode, useState } from 'react';
import { FIELD_LABELS, isLicenceRule, type Rule, splitRule, withRule } from './import-plan';
import type { PlanProps } from './plan-form';

interface RuleWords {
  readonly words: string;
  /** What the user may type over, and what stands before it in the rule. */
  readonly target?: string;
  readonly prefix?: string;
}

function toWords(rule: Rule): RuleWords {
  const { parameter, value } = rule;
  const [subject, target] = splitRule(rule);
  const editable = { target, prefix: `${subject}=` };
  const [, field = '', text = ''] = /^([^:]*):(.*)$/s.exec(subject) ?? [];
  const words: Record<string, RuleWords> = {
    map: { words: `Read the column “${subject}” as ${FIELD_LABELS[target] ?? target}` },
    ignoreColumn: { words: `Do not read the column “${value}”` },
    mapValue:
      target === 'skip'
        ? { words: `Leave out the rows whose ${field} is “${text}”` }
        : { words: `Read “${text}” under ${FIELD_LABELS[field] ?? field} as`, ...editable },
    set: { words: `Give every row the ${subject}`, ...editable },
    fillDown: { words: `An empty ${value} means the one above` },
    split: { words: `A cell may hold several ${value}s` },
    keepWhole: { words: `A cell holds one ${value}, commas and all` },
    matrix: { words: `Read it as a matrix, with a column for each ${value}` },
    struckRows: { words: 'Leave out the rows that are struck out' },
    asOf: { words: 'Rows without a start were true on', target: value },
    dateOrder: { words: 'The order in dates (dmy or mdy) is', target: value },
    encoding: { words: 'The code page is', target: value },
    sheet: { words: 'Read the sheet', target: value },
  };
  return words[parameter] ?? { words: parameter, target: value };
}

/** The server's suggestions for a refused file, each to be checked and taken. */
export function Suggestions({
  remedies,
  plan,
  onChange,
}: PlanProps & { remedies: readonly Rule[] }): ReactNode {
  const offered = remedies.flatMap((rule) =>
    rule.parameter === 'split' ? [rule, { ...rule, parameter: 'keepWhole' }] : [rule],
  );
  const columns = remedies.filter(({ parameter }) => parameter === 'map');
  // One column in doubt may also be harmless. Several are a guess at the whole table.
  if (columns[0] && columns.length === 1)
    offered.push({ parameter: 'ignoreColumn', value: splitRule(columns[0])[0] });
  return (
    <ul className="rules" aria-label="Suggestions">
      {columns.length > 1 && (
        <li>
          <button className="primary" onClick={() => onChange(columns.reduce(withRule, plan))}>
            Use all {columns.length} guesses about columns
          </button>
        </li>
      )}
      {offered.map((rule) => (
        <li key={`${rule.parameter} ${rule.value}`}>
          <Suggestion rule={rule} onTake={(taken) => onChange(withRule(plan, taken))} />
        </li>
      ))}
    </ul>
  );
}

function Suggestion({ rule, onTake }: { rule: Rule; onTake: (rule: Rule) => void }): ReactNode {
  const { words, target, prefix = '' } = toWords(rule);
  // A word in capitals is the server's placeholder.
  const [text, setText] = useState(/^[A-Z_]+$/.test(target ?? '') ? '' : target);
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        onTake(text === undefined ? rule : { ...rule, value: prefix + text });
      }}
    >
      <button aria-label={`Use: ${words}`}>Use this</button>
      <span>{words}</span>
      {text !== undefined && (
        <input
          required
          size={14}
          aria-label={words}
          type={rule.parameter === 'asOf' ? 'date' : 'text'}
          value={text}
          onChange={(event) => setText(event.target.value)}
        />
      )}
    </form>
  );
}

/** The rules in force, apart from those that a column or a field shows. */
export function RuleList({ plan, onChange }: PlanProps): ReactNode {
  const shown = plan.rules.filter(
    ({ parameter, value }) => parameter !== 'map' && !isLicenceRule({ parameter, value }),
  );
  if (shown.length === 0) return null;
  return (
    <ul className="rules" aria-label="Your rules">
      {shown.map((rule) => {
        const { words, target = '' } = toWords(rule);
        return (
          <li key={`${rule.parameter} ${rule.value}`}>
            <button
              aria-label={`Remove: ${words}`}
              onClick={() =>
                onChange({ ...plan, rules: plan.rules.filter((each) => each !== rule) })
              }
            >
              Remove
            </button>
            <span>
              {words} <strong>{target}</strong>
            </span>
          </li>
        );
      })}
    </ul>
  );
}
