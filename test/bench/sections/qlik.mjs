import { cost, counted, record, shown } from '../figures.mjs';
import { whocould } from '../processes.mjs';
import { startLargeTenant } from '../qlik-tenant.mjs';

const DEFAULT_REQUESTS_PER_MINUTE = 900;

/** At the default size: 20,000 users, 2,000 spaces, and three days of 100,000 sheet views each. */
export async function measure({ small }) {
  const size = {
    users: small.events / 5,
    spaces: small.events / 50,
    viewsPerDay: small.events,
    days: 3,
  };
  const qlik = await startLargeTenant(size);
  const data = small.vacant('qlik');
  // The rate limit is lifted, since the time would otherwise be only the requests divided by that limit.
  const flags = [
    '--qlik-url',
    qlik.url,
    '--qlik-api-key',
    'key',
    '--qlik-requests-per-minute',
    '1000000',
  ];
  const tenant = `${counted(size.users)} users, ${counted(size.spaces)} spaces`;
  try {
    for (const label of [
      `First sync of ${tenant} and ${counted(size.days * size.viewsPerDay)} sheet views`,
      'A second sync of that tenant',
    ]) {
      Object.assign(qlik.requests, { lists: 0, audits: 0 });
      const sync = await whocould(data, 'qlik', 'sync', ...flags);
      const { lists, audits } = qlik.requests;
      const minutes = shown((lists + audits) / DEFAULT_REQUESTS_PER_MINUTE);
      record(label, cost(sync), 'under 512 MiB', sync.mebibytes < 512);
      record(
        'Its requests',
        `${counted(lists)} for lists, ${counted(audits)} for events: ${minutes} minutes at the default rate`,
      );
    }
  } finally {
    qlik.stop();
  }
}
