import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { RetractionService } from '@whocould/reports';
import { day } from './events';

export const fixture = (name) => readFileSync(join(__dirname, '../fixtures', name));

/** A system without licences, whose roles include each other. */
export const CODE = {
  name: 'code-1',
  spaceTypes: [{ name: 'repo', roles: ['read', 'write', 'admin'] }],
  roleIncludes: [
    { role: 'admin', includes: ['write'] },
    { role: 'write', includes: ['read'] },
  ],
  privilegedRoles: ['write'],
  actions: [{ name: 'pull' }, { name: 'push' }],
  rules: [
    { spaceType: 'repo', action: 'pull', allow: ['read', 'owner'] },
    { spaceType: 'repo', action: 'push', allow: ['write', 'owner'] },
  ],
};

export const table = (header, rows) => `${[header, ...rows].join('\n')}\n`;
export const readers = (users, space = 'app') =>
  table(
    'user,space,role',
    users.map((user) => `${user},${space},read`),
  );

/** A tenant that takes lists, policies and retractions, and is projected after each. */
export function importing({ app, ingestor }, tenant) {
  const settled = async (work) => {
    const outcome = await work;
    await tenant.projector.catchUp(tenant.name);
    return outcome;
  };
  return Object.assign(tenant, {
    adopt: (policy, options) =>
      settled(
        ingestor.adoptPolicy(
          tenant.name,
          [Buffer.from(typeof policy === 'string' ? policy : JSON.stringify(policy))],
          options,
        ),
      ),
    list: (date, contents, options) =>
      settled(
        ingestor.ingestList(
          tenant.name,
          [contents]
            .flat()
            .map((each, n) => ({ name: `${n}.csv`, read: () => [Buffer.from(each)] })),
          { list: 'hr', asOf: Date.parse(day(date)), ...options },
        ),
      ),
    retract: (parameters) =>
      settled(app.get(RetractionService).run(tenant.name, { reason: 'A mistake', ...parameters })),
    async allowed(date, asked) {
      const parameters = { space: 'app', action: 'pull', at: day(date), ...asked };
      const items = await tenant.all('who', parameters, 1000);
      return items.flatMap(({ user, decision }) => (decision === 'allow' ? user : [])).sort();
    },
    caveats: async (question, asked) =>
      (await tenant.ask(question, asked)).caveats.map(({ kind }) => kind),
    findings: (finding) => tenant.all('findings', { finding }, 1000),
  });
}

export async function codeTenant(ledger) {
  const tenant = importing(ledger, ledger.tenant());
  await tenant.adopt(CODE);
  return tenant;
}
