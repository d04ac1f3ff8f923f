import { type ReactNode, useDeferredValue, useMemo, useState } from 'react';
import { MAX_REPORT_ROWS, type Report, type ReportRow } from '../api/read-report';
import { FormField } from '../components/common';
import { DataTable, type DataTableColumn, flexWidth } from '../components/data-table';
import { formatCount, MISSING_LABELS, restyleTimes, useTimeFormatters } from '../utils/format';
import { capitalize, licenceLabel, useActionLabel, useRoleLabel } from '../utils/words';

/** Each of these is shown by its name where it has one, so the name needs no column. */
const NAMED = ['user', 'space', 'resource', 'group', 'grantedBy', 'by'];
const TIMES = ['since', 'until', 'from', 'to', 'time', 'recordedAt', 'lastUsed', 'leftAt'];
const ACTIONS = ['gained', 'lost', 'uncertain'];
const TERMS = [
  'route',
  'status',
  'spaceType',
  'flags',
  'change',
  'mismatch',
  'finding',
  'unused',
  'decision',
];
/** These are for tracing a row, and stay in the downloads. */
const LEFT_OUT = [
  'userEmail',
  'event',
  'via',
  'addedBy',
  ...NAMED.map((column) => `${column}Name`),
];
const HEADINGS: Partial<Record<string, string>> = {
  user: 'Person',
  resource: 'App',
  missing: 'Unknown because',
  leftAt: 'Gone from',
  line: 'Roster line',
};
const NARROW = ['days', 'certain', 'line', 'hours'];
const WIDE = [
  'user',
  'space',
  'role',
  'group',
  'grantedBy',
  'finding',
  'mismatch',
  'stillHolds',
  ...TIMES,
  ...ACTIONS,
];

interface Row {
  readonly source: ReportRow;
  readonly texts: string[];
}

function headingOf(column: string): string {
  return (
    HEADINGS[column] ?? capitalize(column.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`))
  );
}

function isEmpty(cell: ReportRow[string] | undefined): boolean {
  return cell === null || cell === undefined || (Array.isArray(cell) && cell.length === 0);
}

function useCellText(): (row: ReportRow, column: string) => string {
  const { moment } = useTimeFormatters();
  const roleLabel = useRoleLabel();
  const actionLabel = useActionLabel();
  return useMemo(() => {
    const wordOf = (text: string, column: string): string => {
      if (TIMES.includes(column)) return moment(text);
      if (TERMS.includes(column)) return capitalize(text.replaceAll('-', ' '));
      if (ACTIONS.includes(column)) return actionLabel(text);
      if (column === 'missing') return MISSING_LABELS[text] ?? text;
      return column === 'role' ? roleLabel(text) : column === 'licence' ? licenceLabel(text) : text;
    };
    return (row, column) => {
      const cell = (NAMED.includes(column) ? row[`${column}Name`] : null) ?? row[column] ?? [];
      if (column === 'space' && row.route === 'admin') return 'All spaces';
      if (typeof cell === 'boolean') return cell ? 'Yes' : 'No';
      return [cell]
        .flat()
        .map((each) => wordOf(String(each), column))
        .join(', ');
    };
  }, [moment, roleLabel, actionLabel]);
}

function compareBy(column: string, index: number): (a: Row, b: Row) => number {
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  return (a, b) => {
    const first = a.source[column];
    const second = b.source[column];
    if (typeof first === 'number' && typeof second === 'number') return first - second;
    // Times sort as they were sent, and not as they are shown.
    if (TIMES.includes(column)) return compare(String(first ?? 'z'), String(second ?? 'z'));
    return compare(a.texts[index] ?? '', b.texts[index] ?? '');
  };
}

export function ReportTable({ title, report }: { title: string; report: Report }): ReactNode {
  const textOf = useCellText();
  const [filter, setFilter] = useState('');
  const [sorted, setSorted] = useState<{ column: number; order: 'ascending' | 'descending' }>();
  const wanted = useDeferredValue(filter);
  const { columns, all } = useMemo(() => {
    const used = report.columns.filter(
      (column) => !LEFT_OUT.includes(column) && report.items.some((row) => !isEmpty(row[column])),
    );
    return {
      columns: used,
      all: report.items.map((source) => ({
        source,
        texts: used.map((column) => textOf(source, column)),
      })),
    };
  }, [report, textOf]);
  const rows = useMemo(() => {
    const words = wanted.toLowerCase().split(' ');
    const matching = all.filter(({ source, texts }) => {
      const text = [...texts, source.user, source.userEmail].join(' ').toLowerCase();
      return words.every((word) => text.includes(word));
    });
    if (sorted) matching.sort(compareBy(columns[sorted.column] ?? '', sorted.column));
    return sorted?.order === 'descending' ? matching.reverse() : matching;
  }, [all, columns, wanted, sorted]);

  const toColumn = (column: string, index: number): DataTableColumn<Row> => {
    const order = sorted?.column === index ? sorted.order : undefined;
    return [
      <button
        className="link"
        onClick={() =>
          setSorted({ column: index, order: order === 'ascending' ? 'descending' : 'ascending' })
        }
      >
        {headingOf(column)} <span aria-hidden>{order && (order === 'ascending' ? '▲' : '▼')}</span>
      </button>,
      flexWidth(WIDE.includes(column) ? 11.5 : NARROW.includes(column) ? 5.5 : 7.5),
      ({ texts }) => texts[index],
    ];
  };
  return (
    <>
      {report.isCut && (
        <p className="notice">
          The page has only the first {formatCount(MAX_REPORT_ROWS, 'row')}, and sorts and filters
          only those. Choose a space, or download the whole report.
        </p>
      )}
      <div className="controls">
        <FormField label="Filter">
          <input
            type="search"
            placeholder="Any word in a row"
            value={filter}
            onChange={({ target }) => setFilter(target.value)}
          />
        </FormField>
        <p className="lead count" role="status">
          {rows.length.toLocaleString('en')} of {formatCount(all.length, 'row')}, as known at
          position {report.position}
        </p>
      </div>
      <DataTable
        label={title}
        {...{ rows, sorted }}
        empty={all.length > 0 ? 'No row has all of those words.' : 'The report found nothing.'}
        columns={columns.map(toColumn)}
      />
      {report.notes
        .filter((note) => !note.startsWith('Dates were read'))
        .map((note) => (
          <small key={note}>{restyleTimes(note)}</small>
        ))}
    </>
  );
}
