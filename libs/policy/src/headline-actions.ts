/** The actions of Qlik Cloud that say most about a role, the gravest first. A short description names these. */
export const HEADLINE_ACTIONS: readonly string[] = [
  'space.delete',
  'member.add',
  'app.delete',
  'app.publish-into',
  'app.create',
  'app.reload',
  'sheet.add-private',
  'app.open',
];
