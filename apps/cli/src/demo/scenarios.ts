// The people whom the demo's questions are about.
import { DAY_MS } from '@whocould/domain';
import { type DemoEventCollector, utc } from './event-collector';
import { ADMIN, FOUNDED, hireEmployee, HR } from './organisation';

/** Cleo keeps her role when her seat is downgraded, but loses part of what it permits. */
function downgrade(journal: DemoEventCollector): void {
  const user = 'u-cleo';
  hireEmployee(journal, FOUNDED, {
    user,
    name: 'Cleo Marsh',
    licence: 'professional',
    department: 'finance',
  });
  journal.add(utc('2024-02-12 10:15'), 'u-ben', 'role.granted', {
    space: 'finance-reports',
    user,
    roles: ['contributor'],
  });
  journal.add(utc('2025-02-03 09:30'), ADMIN, 'licence.assigned', { user, licence: 'analyzer' });
}

/** Dev reaches Payroll only through the auditors' group, for one audit. */
function throughGroup(journal: DemoEventCollector): void {
  const user = 'u-dev';
  const group = 'auditors';
  hireEmployee(journal, FOUNDED, {
    user,
    name: 'Dev Raman',
    licence: 'analyzer',
    department: 'finance',
  });
  journal.add(utc('2024-09-02 08:40'), ADMIN, 'group.updated', { group, name: 'Internal Audit' });
  journal.add(utc('2024-09-02 09:05'), 'u-johanna', 'role.granted', {
    space: 'payroll',
    group,
    roles: ['consumer'],
  });
  journal.add(utc('2025-03-03 08:30'), ADMIN, 'group.member-added', { group, user });
  journal.add(utc('2025-04-30 16:00'), ADMIN, 'group.member-removed', { group, user });
}

/** Elin's access to Payroll ends in March, but the ledger hears of it only in May. */
function lateRevocation(journal: DemoEventCollector): void {
  const user = 'u-elin';
  hireEmployee(journal, FOUNDED, {
    user,
    name: 'Elin Hovland',
    licence: 'analyzer',
    department: 'people',
  });
  journal.add(utc('2024-04-08 11:20'), 'u-johanna', 'role.granted', {
    space: 'payroll',
    user,
    roles: ['consumer'],
  });
  journal.add(
    utc('2025-03-14 15:45'),
    'u-johanna',
    'role.revoked',
    { space: 'payroll', user },
    utc('2025-05-06 09:00'),
  );
}

/** Marek leaves. His account is disabled, but nobody takes his role away. */
function leaver(journal: DemoEventCollector): void {
  const user = 'u-marek';
  hireEmployee(journal, FOUNDED, {
    user,
    name: 'Marek Novak',
    licence: 'professional',
    department: 'people',
  });
  journal.add(utc('2024-01-15 13:00'), 'u-johanna', 'role.granted', {
    space: 'payroll',
    user,
    roles: ['facilitator'],
  });
  journal.add(utc('2025-06-30 16:00'), HR, 'user.updated', { user, status: 'disabled' });
}

/** The admin lets herself into Payroll for an afternoon. */
function selfGrant(journal: DemoEventCollector): void {
  const grant = { space: 'payroll', user: ADMIN, roles: ['facilitator'] };
  journal.add(utc('2024-11-21 13:10'), ADMIN, 'role.granted', grant);
  journal.add(utc('2024-11-21 15:55'), ADMIN, 'role.revoked', grant);
}

/** A contractor is given a role, but no licence event ever names him. */
function missingLicence(journal: DemoEventCollector): void {
  const user = 'u-tariq';
  journal.add(utc('2025-08-18 09:00'), ADMIN, 'user.created', {
    user,
    name: 'Tariq Bell',
    email: 'tariq@contractor.example',
  });
  journal.add(utc('2025-08-18 09:20'), 'u-ben', 'role.granted', {
    space: 'finance-reports',
    user,
    roles: ['consumer'],
  });
}

/** The app Salaries, and a year of who opened it. Elin did so once after she had lost her role. */
function usage(journal: DemoEventCollector): void {
  // Imported after all the rest, so that a demo folder of an earlier release can be continued.
  const learnedAt = utc('2026-01-12 09:00');
  const app = {
    app: 'salaries',
    name: 'Salaries',
    space: 'payroll',
    owner: 'u-johanna',
    sectionAccess: true,
  };
  journal.add(utc('2024-02-05 10:00'), 'u-johanna', 'app.created', app, learnedAt);
  const openWeekly = (user: string, from: string, to: string): void => {
    for (let time = utc(from); time <= utc(to); time += 7 * DAY_MS)
      journal.add(
        time,
        user,
        'access.used',
        { user, action: 'app.open', resource: app.app },
        learnedAt,
      );
  };
  openWeekly('u-johanna', '2025-01-01 08:30', '2025-12-31 08:30');
  openWeekly('u-elin', '2025-01-02 10:10', '2025-03-20 10:10');
  openWeekly('u-dev', '2025-03-04 13:00', '2025-04-29 13:00');
}

export const SCENARIOS = [
  downgrade,
  throughGroup,
  lateRevocation,
  leaver,
  selfGrant,
  missingLicence,
  usage,
];
