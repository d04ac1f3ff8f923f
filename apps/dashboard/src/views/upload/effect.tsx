import type { ReactNode } from 'react';
import { Notices, PeriodText } from '../../components/common';
import { DataTable, flexWidth } from '../../components/data-table';
import { DeltaSummary } from '../../components/delta-summary';
import { formatCount } from '../../utils/format';
import { type Receipt, withoutFlags } from './import-plan';

const MAX_NAMED = 8;

/** What a dry run found: whom it would match and create, and who would gain and lose what. */
export function ImportEffect({
  accepted,
  duplicates,
  ids,
  list,
  changes,
  warnings = [],
}: Receipt): ReactNode {
  return (
    <>
      <p className="lead" role="status">
        Nothing has changed yet. This would store {formatCount(accepted, 'event')}
        {duplicates > 0 &&
          `, and pass over ${duplicates.toLocaleString('en')} already on record`}.{' '}
        {list &&
          `The list has ${formatCount(list.rows, 'row')}: ${list.added.toLocaleString('en')} new and ${list.removed.toLocaleString('en')} ended.`}
      </p>
      {ids && <Matches {...ids} />}
      <Notices
        texts={[
          ...warnings.map(withoutFlags),
          changes?.hasMore
            ? `These are only the first ${formatCount(changes.items.length, 'change')}.`
            : null,
        ]}
      />
      {changes && (
        <DataTable
          label="Who would gain and lose what"
          rows={changes.items}
          empty="Nobody would gain or lose anything."
          columns={[
            ['Person', flexWidth(7), ({ user, userName }) => userName ?? user],
            ['Space', flexWidth(7), ({ space, spaceName }) => spaceName ?? space],
            ['Change', flexWidth(12, 1.6), (row) => <DeltaSummary {...row} />],
            ['During', flexWidth(12, 1.6), (row) => <PeriodText {...row} />],
          ]}
        />
      )}
    </>
  );
}

function Matches({ counts, matched, new: added }: NonNullable<Receipt['ids']>): ReactNode {
  const lines = (['user', 'group', 'space'] as const).flatMap((kind) => {
    const line = (verb: string, count: number, names: string[]): string[] => {
      const more = count > MAX_NAMED ? ` and ${(count - MAX_NAMED).toLocaleString('en')} more` : '';
      const examples = names.length > 0 ? `: ${names.slice(0, MAX_NAMED).join(', ')}${more}` : '';
      return count > 0 ? [`${verb} ${formatCount(count, kind)}${examples}.`] : [];
    };
    const isOfKind = (each: { kind: string }): boolean => each.kind === kind;
    return [
      ...line('Finds on record', counts[kind].exact, []),
      ...line(
        'Matches',
        counts[kind].matched,
        matched.filter(isOfKind).map(({ text, id, by }) => `“${text}” is ${id} by ${by}`),
      ),
      ...line(
        'Creates',
        counts[kind].new,
        added.filter(isOfKind).map(({ id }) => id),
      ),
    ];
  });
  return (
    <ul aria-label="Matched and created">
      {lines.map((line) => (
        <li key={line}>{line}</li>
      ))}
    </ul>
  );
}
