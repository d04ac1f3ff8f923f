import { DAY_MS } from '@whocould/domain';
import type { DemoEventCollector } from './event-collector';
import {
  ADMIN,
  type Department,
  DEPARTMENTS,
  FOUNDED,
  hireEmployee,
  HR,
  userIdOf,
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
const PROFESSIONALS = 0.3;
const MOVERS = 0.08;
const LEAVERS = 0.14;
const ON_A_PROJECT = 0.25;

/** The everyday history of a few hundred people: joining, projects, moves and leaving. */
export class StaffGenerator {
  private randomState = 20_240_102;
  private hired = 0;

  constructor(private readonly journal: DemoEventCollector) {}

  generateAll(): void {
    for (const department of DEPARTMENTS) {
      const later = Math.round(department.headcount * HIRED_LATER);
      for (let n = 0; n < department.headcount; n++) this.generateEmployee(department, FOUNDED);
      for (let n = 0; n < later; n++)
        this.generateEmployee(department, this.workdayAfter(FOUNDED, 700));
    }
  }

  private generateEmployee(department: Department, start: number): void {
    const n = this.hired++;
    // The two lists have lengths without a common factor, so no name comes twice.
    const name = `${FIRST_NAMES[n % FIRST_NAMES.length] ?? ''} ${SURNAMES[(n * 7) % SURNAMES.length] ?? ''}`;
    const user = `u${1001 + n}`;
    const licence = this.chance(PROFESSIONALS) ? 'professional' : 'analyzer';
    hireEmployee(this.journal, start, { user, name, licence, department: department.id });

    const end = this.chance(LEAVERS)
      ? Math.min(LAST_DAY, this.workdayAfter(start + 90 * DAY_MS, 600))
      : LAST_DAY;
    const add: DemoEventCollector['add'] = (time, ...event) => {
      if (time < end) this.journal.add(time, ...event);
    };
    if (licence === 'professional') {
      const head = userIdOf(department.head);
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
    const other = this.pickOtherDepartment(department);
    if (this.chance(ON_A_PROJECT)) {
      const grant = { space: `${other.id}-reports`, user, roles: ['contributor'] };
      const time = this.workdayAfter(start, 600);
      add(time, userIdOf(other.head), 'role.granted', grant);
      add(this.workdayAfter(time + 14 * DAY_MS, 120), userIdOf(other.head), 'role.revoked', grant);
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

  private pickOtherDepartment(department: Department): Department {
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
    this.randomState = (this.randomState * 48_271) % 2_147_483_647;
    return this.randomState / 2_147_483_647;
  }
}
