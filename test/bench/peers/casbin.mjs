import { newEnforcer, newModelFromString } from 'casbin';
import { ALLOW, RULES } from './rules.mjs';

async function enforcerOf(matcher, { members }) {
  const enforcer = await newEnforcer(
    newModelFromString(`
      [request_definition]
      r = sub, right
      [policy_definition]
      p = sub, right
      [role_definition]
      g = _, _
      [policy_effect]
      e = some(where (p.eft == allow))
      [matchers]
      m = ${matcher}`),
  );
  await enforcer.buildRoleLinks();
  for (const { person, team } of members.present)
    await enforcer.getRoleManager().addLink(person, team);
  return enforcer;
}

/** Each holder, with each right that it has at present. */
function rightsIn({ grants, spaces }) {
  const types = new Map(spaces.map(({ space, type }) => [space, type]));
  const rights = grants.present.flatMap(({ holder, space, role }) =>
    RULES.filter(
      (rule) => rule.rank === ALLOW && rule.type === types.get(space) && rule.role === role,
    ).map(({ table, action }) => `${holder},${space} ${table} ${action}`),
  );
  return [...new Set(rights)].map((line) => line.split(','));
}

/** Whether a user may, at present. The caller supplies the user's licence. */
const peerOf = (enforcer) => ({
  allows: ({ user, space, action }, _type, licence) =>
    enforcer.enforceSync(user, `${space} ${licence} ${action}`),
  close: () => undefined,
});

/** Its plain RBAC model, with a line of policy for each right. */
export async function startCasbinWithPolicy(intervals) {
  const enforcer = await enforcerOf('r.right == p.right && g(r.sub, p.sub)', intervals);
  // `addPolicies` compares each line with all the others.
  enforcer.getModel().model.get('p').get('p').policy = rightsIn(intervals);
  return peerOf(enforcer);
}

/** It evaluates its matcher for each line of policy, so it is quickest with rights as roles and no lines. */
export async function startCasbinAsGraph(intervals) {
  const enforcer = await enforcerOf('g(r.sub, r.right)', intervals);
  for (const link of rightsIn(intervals)) await enforcer.getRoleManager().addLink(...link);
  return peerOf(enforcer);
}
