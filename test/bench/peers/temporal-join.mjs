import { RULES, UNKNOWN } from './rules.mjs';

const ID = 'text collate "C"';
const PERIOD = 'since bigint, until bigint';
const TABLES = {
  grants: [`space ${ID}, holder ${ID}, role ${ID}, ${PERIOD}`, 'space, holder', 'holder, space'],
  members: [`person ${ID}, team ${ID}, ${PERIOD}`, 'person, team', 'team, since'],
  seats: [`person ${ID}, licence ${ID}, ${PERIOD}`, 'person, until'],
  people: [`person ${ID}, name text, email text`, 'person'],
  spaces: [`space ${ID}, type ${ID}, since bigint`, 'space'],
  admins: [`person ${ID}, ${PERIOD}`, 'person'],
  rules: [`type ${ID}, "table" ${ID}, action ${ID}, role ${ID}, rank int`, 'action, type, role'],
};

/** Interval tables, with an index that covers each way in which a query reads them. */
export async function loadTables(client, intervals) {
  const unrecorded = RULES.filter(({ table }) => table !== 'admin').map((rule) => ({
    ...rule,
    table: 'unrecorded',
    rank: UNKNOWN,
  }));
  const contents = { ...intervals, rules: [...RULES, ...unrecorded] };
  for (const [name, [columns, ...keys]] of Object.entries(TABLES)) {
    const rows = JSON.stringify(contents[name].rows ?? contents[name]);
    await client.query(`create table ${name} (${columns})`);
    await client.query(
      `insert into ${name} select * from json_populate_recordset(null::${name}, $1)`,
      [rows],
    );
    const all = columns.split(', ').map((column) => column.split(' ')[0]);
    for (const key of keys) {
      const rest = all.filter((column) => !key.split(', ').includes(column));
      await client.query(`create index on ${name} (${key}) include (${rest})`);
    }
  }
  await client.query('vacuum analyze');
}

const during = (table) => `${table}.since <= $3 and $3 < ${table}.until`;

/** Each user with a way in, and the rank of that way. $1 is the space, $2 the action and $3 the time. */
const ranks = (condition) => `
  select held.person, rules.rank from (
    select holder as person, role from grants where space = $1 and ${during('grants')}
    union all
    select person, role from grants join members on team = holder
      where space = $1 and ${during('grants')} and ${during('members')}
  ) held
  join seats on seats.person = held.person and ${during('seats')}
  join rules on action = $2 and rules.role = held.role and "table" = licence
    and type = (select type from spaces where space = $1)
  where ${condition('held')}
  union all
  select person, rank from admins, spaces join rules using (type)
  where space = $1 and spaces.since <= $3 and ${during('admins')} and ${condition('admins')}
    and action = $2 and "table" = 'admin' and role = 'TenantAdmin'`;

const DECISION = `(array['deny', 'unknown', 'allow'])[coalesce(max(rank), 0) + 1] as decision`;

export const QUERIES = {
  check: `select ${DECISION} from (${ranks((table) => `${table}.person = $4`)}) ranks`,
  who: `select person as "user", name as "userName", email as "userEmail", decision
    from (select person, ${DECISION} from (${ranks(() => 'true')}) ranks group by person) found
    join people using (person)`,
};
