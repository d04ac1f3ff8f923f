import { formatTime } from '@whocould/domain';
import type { Change } from '@whocould/events';
import type { Cells, Column } from './columns';
import { type Draft, groupNamed, type Reading, required, type ShapeReader } from './rows';
import { listIn } from './vocabulary';

const ENVELOPE: readonly Column[] = ['time', 'type', 'actor', 'id', 'source'];

/** One event a row. A filled cell that its type has no field for is refused later, by validation. */
export class EventRows implements ShapeReader {
  private readonly found: Draft[] = [];

  constructor(private readonly reading: Reading) {}

  add(line: number, cells: Cells): void {
    const { dates, words } = this.reading;
    const time = dates.instantOf('time', required(cells, 'time'));
    const type = words.eventTypes.nameOf('type', required(cells, 'type'));
    const { actor, id, source } = cells;
    const [own, besides] = type.startsWith('role.') ? this.splitOffContext(cells) : [cells, []];
    const change = { type, data: this.dataOf(type, own) } as Change;
    this.found.push(...besides.map((each) => ({ line, time, actor, change: each })), {
      line,
      time,
      actor,
      id,
      source,
      change,
    });
  }

  drafts(): Draft[] {
    return this.found;
  }

  /** Rows about roles often repeat the user's licence and the space's type. Those are events too. */
  private splitOffContext({ licence, space_type: type, ...own }: Cells): [Cells, Change[]] {
    const { words } = this.reading;
    const besides: Change[] = [];
    if (type !== undefined) {
      besides.push({
        type: 'space.updated',
        data: { space: required(own, 'space'), type: words.spaceTypes.nameOf('space_type', type) },
      });
    }
    if (licence !== undefined) {
      besides.push({
        type: 'licence.assigned',
        data: { user: required(own, 'user'), licence: words.licences.nameOf('licence', licence) },
      });
    }
    return [own, besides];
  }

  private dataOf(type: string, cells: Cells): object {
    const { words, options } = this.reading;
    const data: Record<string, unknown> = {};
    for (const [column, text] of Object.entries(cells) as [Column, string][]) {
      if (ENVELOPE.includes(column)) continue;
      const [field, value] = this.fieldOf(type, column, text);
      data[field] = value;
    }
    // An empty cell is the only way that a table has to say "none" for these.
    if (type === 'role.set' || type === 'share.set') data.roles ??= [];
    if (type === 'tenant-role.defined') data.permissions ??= [];
    if (type === 'tenant.configured') data.defaultLicence ??= null;
    if (type === 'space.created' && options.spaceType)
      data.type ??= words.spaceTypes.nameOf('space_type', options.spaceType);
    // In the order of the names, so that an event's id does not depend on the order of the columns.
    return Object.fromEntries(Object.entries(data).sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  private fieldOf(type: string, column: Column, text: string): [field: string, value: unknown] {
    const { words } = this.reading;
    switch (column) {
      case 'roles':
        return type.startsWith('tenant-role.')
          ? ['role', words.tenantRoleIn(text)]
          : [column, words.rolesIn(column, text)];
      case 'licence':
      case 'default_licence':
        return [
          type === 'tenant.configured' ? 'defaultLicence' : 'licence',
          words.licences.nameOf(column, text),
        ];
      case 'space_type':
        return ['type', words.spaceTypes.nameOf(column, text)];
      case 'to':
        return ['until', formatTime(this.reading.dates.instantOf('to', text, true))];
      case 'group':
      case 'subgroup':
        return [column, groupNamed(text)];
      case 'status':
        return [column, text.toLowerCase()];
      case 'groups':
        return [column, this.reading.ids.groupsIn(text)];
      case 'permissions':
        return [column, listIn(text)];
      case 'tenant_roles':
        return ['tenantRoles', listIn(text).map((role) => words.tenantRoleIn(role))];
      default:
        return [column.replace(/_(\w)/, (_, letter: string) => letter.toUpperCase()), text];
    }
  }
}
