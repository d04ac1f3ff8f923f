import { DAY_MS } from '@whocould/domain';
import type { Journal } from './journal';
import {
  ADMIN,
  type Department,
  DEPARTMENTS,
  FOUNDED,
  hire,
  HR,
  idOf,
  LAST_DAY,
} from './organisation';

const FIRST_NAMES =
  'Amara Bruno Chen Dalia Emil Farah Goran Helga Ivo Jun Kofi Leila Mateo Noor Oskar Priya Quinn Rosa Samir Tove Uma Viktor Wen Ximena Yusuf Zoë Anders Bea Callum'.split(
    ' ',
  );
const SURNAMES =
  'Alder Bergström Castell Dunmore Eze Falk Gallo Haddad Ibarra Jansen Kowal Lund Moreau Nakano Oyelaran Petrov Quist Rahman Sandoval Thorne Ueda Vance Whitlock Yilmaz Zeller Amsel Brook Corvin Delacroix Engel Farrow'.split(
    ' ',
  );

const HIRED_LATER = 0.35;
const [PROFESSIONALS, MOVERS, LEAVERS, ON_A_PROJECT] = [0.3, 0.08, 0.14, 0.25];

/** The everyday history of a few hundred people: joining, projects, moves and leaving. */
export class Staff {
  private state = 20_240_102;
  private hired = 0;

  constructor(private readonly journal: Journal) {}

  employAll(): void {
    for (const department of DEPARTMENTS) {
      const later = Math.round(department.headcount * HIRED_LATER);
      for (let n = 0; n < department.headcount; n++) this.employ(department, FOUNDED);
      for (let n = 0; n < later; n++) this.employ(department, this.workdayAfter(FOUNDED, 700));
    }
  }

  private employ(department: Department, start: number): void {
    const n = this.hired++;
    // The two lists have lengths without a common factor, so no name comes twice.
    const name = `${FIRST_NAMES[n % FIRST_NAMES.length] ?? ''} ${SURNAMES[(n * 7) % SURNAMES.length] ?? ''}`;
    const user = `u${1001 + n}`;
    const licence = this.chance(PROFESSIONALS) ? 'professional' : 'analyzer';
    hire(this.journal, start, { user, name, licence, department: department.id });

    const end = this.chance(LEAVERS)
      ? Math.min(LAST_DAY, this.workdayAfter(start + 90 * DAY_MS, 600))
      : LAST_DAY;
    const add: Journal['add'] = (time, ...event) => {
      if (time < end) this.journal.add(time, ...event);
    };
    if (licence === 'professional') {
      const head = idOf(department.head);
      const time = this.workdayAfter(start, 20);
      add(time, head, 'role.granted', {
        space: `${department.id}-workbench`,
        user,
        roles: ['producer'],
      });
      if (this.chance(0.3))
        add(time, head, 'role.granted', {
          space: `${department.id}-reports`,
          user,
          roles: ['publisher'],
        });
      if (this.chance(0.2))
        add(time, ADMIN, 'role.granted', { space: 'warehouse', user, roles: ['dataconsumer'] });
    }
    const other = this.otherThan(department);
    if (this.chance(ON_A_PROJECT)) {
      const grant = { space: `${other.id}-reports`, user, roles: ['contributor'] };
      const time = this.workdayAfter(start, 600);
      add(time, idOf(other.head), 'role.granted', grant);
      add(this.workdayAfter(time + 14 * DAY_MS, 120), idOf(other.head), 'role.revoked', grant);
    } else if (this.chance(MOVERS)) {
      add(this.workdayAfter(start + 120 * DAY_MS, 500), HR, 'user.updated', {
        user,
        groups: [other.id],
      });
    }
    if (end === LAST_DAY) return;
    this.journal.add(end, HR, 'user.updated', { user, status: 'disabled' });
    this.journal.add(end + 60_000, ADMIN, 'licence.revoked', { user });
  }

  private otherThan(department: Department): Department {
    const others = DEPARTMENTS.filter((each) => each !== department);
    return others[Math.floor(this.random() * others.length)] ?? department;
  }

  /** A minute between 08:00 and 16:00 on a weekday, up to `days` later. */
  private workdayAfter(time: number, days: number): number {
    let day = time - (time % DAY_MS) + Math.ceil(this.random() * days) * DAY_MS;
    while ([0, 6].includes(new Date(day).getUTCDay())) day += DAY_MS;
    return day + (480 + Math.floor(this.random() * 480)) * 60_000;
  }

  private chance(share: number): boolean {
    return this.random() < share;
  }

  /** A Lehmer generator with a fixed seed, so that the demo is the same everywhere. */
  private random(): number {
    this.state = (this.state * 48_271) % 2_147_483_647;
    return this.state / 2_147_483_647;
  }
}
