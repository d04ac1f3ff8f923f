// Fernwick Outdoor is invented, and so is everyone in it.
import { type DemoEventCollector, utc } from './event-collector';

export const TENANT = 'fernwick';
export const FOUNDED = utc('2024-01-02 08:00');
export const LAST_DAY = utc('2025-12-19 08:00');
/** The tenant admin, and the account of the HR system. */
export const ADMIN = 'u-ada';
export const HR = 'hr-sync';

export interface Department {
  readonly id: string;
  readonly name: string;
  readonly head: string;
  readonly headcount: number;
}

export const DEPARTMENTS: readonly Department[] = [
  { id: 'finance', name: 'Finance', head: 'Ben Okafor', headcount: 18 },
  { id: 'sales', name: 'Sales', head: 'Freya Lindqvist', headcount: 58 },
  { id: 'operations', name: 'Operations', head: 'Gustavo Pereira', headcount: 66 },
  { id: 'marketing', name: 'Marketing', head: 'Hana Sato', headcount: 24 },
  { id: 'product', name: 'Product', head: 'Idris Kamara', headcount: 40 },
  { id: 'people', name: 'People', head: 'Johanna Weiß', headcount: 10 },
];

export interface NewEmployee {
  readonly user: string;
  readonly name: string;
  readonly licence: 'professional' | 'analyzer';
  readonly department?: string;
}

export function userIdOf(name: string): string {
  return `u-${name.replace(/ .*/, '').toLowerCase()}`;
}

export function hireEmployee(
  journal: DemoEventCollector,
  time: number,
  { user, name, licence, department }: NewEmployee,
): void {
  const mailbox = name
    .toLowerCase()
    .replace('ß', 'ss')
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replaceAll(' ', '.');
  journal.add(time, HR, 'user.created', { user, name, email: `${mailbox}@fernwick.example` });
  journal.add(time, ADMIN, 'licence.assigned', { user, licence });
  if (department) journal.add(time, HR, 'group.member-added', { group: department, user });
}

/** The first morning: the admin, the departments, their heads and their spaces. */
export function foundCompany(journal: DemoEventCollector): void {
  const time = FOUNDED;
  hireEmployee(journal, time, { user: ADMIN, name: 'Ada Brandt', licence: 'professional' });
  journal.add(time, ADMIN, 'tenant-role.granted', { role: 'TenantAdmin', user: ADMIN });
  journal.add(time, ADMIN, 'tenant-role.defined', {
    role: 'UserDefault',
    permissions: ['lineage:read', 'data-connections:read'],
  });
  journal.add(time, ADMIN, 'tenant-role.granted', { role: 'UserDefault', group: 'everyone' });

  for (const { id, name, head } of DEPARTMENTS) {
    const owner = userIdOf(head);
    journal.add(time, HR, 'group.updated', { group: id, name });
    hireEmployee(journal, time, {
      user: owner,
      name: head,
      licence: 'professional',
      department: id,
    });
    journal.add(time, owner, 'space.created', {
      space: `${id}-reports`,
      type: 'managed',
      name: `${name} Reports`,
      owner,
    });
    journal.add(time, owner, 'role.granted', {
      space: `${id}-reports`,
      group: id,
      roles: ['consumer'],
    });
    journal.add(time, owner, 'space.created', {
      space: `${id}-workbench`,
      type: 'shared',
      name: `${name} Workbench`,
      owner,
    });
  }
  journal.add(time, ADMIN, 'space.created', {
    space: 'company',
    type: 'managed',
    name: 'Company Dashboards',
    owner: ADMIN,
  });
  journal.add(time, ADMIN, 'role.granted', {
    space: 'company',
    group: 'everyone',
    roles: ['basicconsumer'],
  });
  journal.add(time, ADMIN, 'space.created', {
    space: 'warehouse',
    type: 'data',
    name: 'Data Warehouse',
    owner: ADMIN,
  });
  journal.add(time, 'u-johanna', 'space.created', {
    space: 'payroll',
    type: 'managed',
    name: 'Payroll',
    owner: 'u-johanna',
  });
}
