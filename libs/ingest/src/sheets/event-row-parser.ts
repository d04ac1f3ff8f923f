import { formatTime } from '@whocould/domain';
import type { EventChange } from '@whocould/events';
import type { RowCells, SheetColumn } from './columns';
import {
  type EventDraft,
  normalizeGroupId,
  type RowContext,
  requireCell,
  type RowParser,
} from './rows';
import { meansNoEnd } from './table/value-words';
import { splitList } from './vocabulary';

const ENVELOPE_COLUMNS: readonly SheetColumn[] = ['time', 'type', 'actor', 'id', 'source'];

/** Parses a table with one event per row. Validation later rejects cells that the event type does not use. */
export class EventRowParser implements RowParser {
  private readonly found: EventDraft[] = [];

  constructor(private readonly context: RowContext) {}

  add(line: number, cells: RowCells): void {
    const { dates, words } = this.context;
    const time = dates.parseInstant('time', requireCell(cells, 'time'));
    const type = words.eventTypes.resolve('type', requireCell(cells, 'type'));
    const { actor, id, source } = cells;
    const [own, extraChanges] = type.startsWith('role.')
      ? this.splitOffContext(cells)
      : [cells, []];
    const change = { type, data: this.buildData(type, own) } as EventChange;
    this.found.push(...extraChanges.map((each) => ({ line, time, actor, change: each })), {
      line,
      time,
      actor,
      id,
      source,
      change,
    });
  }

  drafts(): EventDraft[] {
    return this.found;
  }

  /** Role rows often also give the user's licence and the space's type. These become separate events. */
  private splitOffContext({
    licence,
    space_type: type,
    ...own
  }: RowCells): [RowCells, EventChange[]] {
    const { words } = this.context;
    const extraChanges: EventChange[] = [];
    if (type !== undefined) {
      extraChanges.push({
        type: 'space.updated',
        data: {
          space: requireCell(own, 'space'),
          type: words.spaceTypes.resolve('space_type', type),
        },
      });
    }
    if (licence !== undefined) {
      extraChanges.push({
        type: 'licence.assigned',
        data: {
          user: requireCell(own, 'user'),
          licence: words.licences.resolve('licence', licence),
        },
      });
    }
    return [own, extraChanges];
  }

  private buildData(type: string, cells: RowCells): object {
    const { words, options } = this.context;
    const data: Record<string, unknown> = {};
    for (const [column, text] of Object.entries(cells) as [SheetColumn, string][]) {
      if (ENVELOPE_COLUMNS.includes(column) || (column === 'to' && meansNoEnd(text))) continue;
      const [field, value] = this.parseField(type, column, text);
      data[field] = value;
    }
    // For these fields an empty cell means "none", since a table has no other way to say it.
    if (type === 'role.set' || type === 'share.set') data.roles ??= [];
    if (type === 'tenant-role.defined') data.permissions ??= [];
    if (type === 'tenant.configured') data.defaultLicence ??= null;
    if (type === 'space.created' && options.spaceType)
      data.type ??= words.spaceTypes.resolve('space_type', options.spaceType);
    // Sorted by field name, so that an event's id does not depend on the order of the columns.
    return Object.fromEntries(Object.entries(data).sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  private parseField(
    type: string,
    column: SheetColumn,
    text: string,
  ): [field: string, value: unknown] {
    const { words } = this.context;
    switch (column) {
      case 'roles':
        return type.startsWith('tenant-role.')
          ? ['role', words.parseTenantRole(text)]
          : [column, words.parseRoles(column, text)];
      case 'licence':
      case 'default_licence':
        return [
          type === 'tenant.configured' ? 'defaultLicence' : 'licence',
          words.licences.resolve(column, text),
        ];
      case 'space_type':
        return ['type', words.spaceTypes.resolve(column, text)];
      case 'to':
        return ['until', formatTime(this.context.dates.parseInstant('to', text, true))];
      case 'group':
      case 'subgroup':
        return [column, normalizeGroupId(text)];
      case 'status':
        return [column, text.toLowerCase()];
      case 'groups':
        return [column, this.context.ids.resolveGroups(text)];
      case 'permissions':
        return [column, splitList(text)];
      case 'tenant_roles':
        return ['tenantRoles', splitList(text).map((role) => words.parseTenantRole(role))];
      default:
        return [column.replace(/_(\w)/, (_, letter: string) => letter.toUpperCase()), text];
    }
  }
}
