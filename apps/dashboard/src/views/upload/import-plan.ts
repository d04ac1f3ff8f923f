import type { OperationParameters, Schemas, TenantClient } from '@whocould/client';

export type Receipt = Schemas['Receipt'];
export type Rule = NonNullable<Schemas['Problem']['remedies']>[number];
export type TablePreview = NonNullable<Schemas['Problem']['tables']>[number];

/** The import's parameters. Those with a control of their own are settings, and the others are rules. */
export interface ImportPlan {
  readonly tenant: string;
  readonly isList: boolean;
  readonly settings: Readonly<Record<string, string | undefined>>;
  readonly rules: readonly Rule[];
}

const SETTINGS = [
  'asOf',
  'tz',
  'spaceType',
  'dateOrder',
  'encoding',
  'sheet',
  'matrix',
  'hiddenRows',
  'struckRows',
];

export const FIELD_LABELS: Record<string, string> = {
  user: 'User',
  name: "User's name",
  email: 'Email',
  licence: 'Licence',
  group: 'Group',
  group_name: "Group's name",
  holder_type: 'User or group?',
  via_group: 'Through group',
  parent_group: 'Parent group',
  subgroup: 'Subgroup',
  space: 'Space',
  space_name: "Space's name",
  space_type: 'Type of space',
  role: 'Role',
  level: 'Space or app?',
  from: 'From',
  to: 'Until',
  status: 'Status',
  change: 'Add or remove?',
  actor: 'Granted by',
};

/** Splits `HEADER=FIELD` and its like at the last equals sign. */
export function splitRule({ value }: Rule): [subject: string, target: string] {
  const at = value.lastIndexOf('=');
  return [value.slice(0, at), value.slice(at + 1)];
}

export function isLicenceRule({ parameter, value }: Rule): boolean {
  return parameter === 'set' && value.startsWith('licence=');
}

/** Rules with the same topic contradict each other. */
function topicOf(rule: Rule): string {
  const { parameter, value } = rule;
  if (parameter === 'ignoreColumn') return `map ${value}`;
  if (parameter === 'split' || parameter === 'keepWhole') return `split ${value}`;
  return `${parameter} ${value.includes('=') ? splitRule(rule)[0] : value}`;
}

export function withRule(plan: ImportPlan, rule: Rule): ImportPlan {
  if (SETTINGS.includes(rule.parameter))
    return { ...plan, settings: { ...plan.settings, [rule.parameter]: rule.value } };
  return {
    ...plan,
    rules: [...plan.rules.filter((each) => topicOf(each) !== topicOf(rule)), rule],
  };
}

/** Puts a saved mapping's options into the form, where they can be seen and changed. */
export function withSavedOptions(plan: ImportPlan, options: Record<string, unknown>): ImportPlan {
  const rules = Object.entries(options).flatMap(([parameter, values]) =>
    [values].flat().map((value) => ({ parameter, value: String(value) })),
  );
  return rules.reduce(withRule, { ...plan, rules: [] });
}

/** One request's files. A list's files go together, and any other file by itself. */
export function toBatches({ isList }: ImportPlan, files: readonly File[]): File[][] {
  return isList && files.length > 0 ? [[...files]] : files.map((file) => [file]);
}

export function sendBatch(
  client: TenantClient,
  { isList, settings, rules }: ImportPlan,
  files: readonly File[],
  more: OperationParameters<'importFile'>,
  signal?: AbortSignal,
): Promise<Receipt> {
  const { list = '', confirmRemovals, ...shared } = settings;
  const parameters: Record<string, string | string[] | undefined> = Object.fromEntries(
    Object.entries(shared).filter(([, value]) => value),
  );
  for (const { parameter, value } of rules)
    parameters[parameter] = [parameters[parameter] ?? [], value].flat();
  const [file] = files;
  if (!isList && file)
    return client.importFile(file, { ...parameters, ...more, file: file.name }, { signal });
  return client.importList(
    files.map((content) => ({ name: content.name, content })),
    { ...parameters, ...more, list, confirmRemovals: Boolean(confirmRemovals) },
    { signal },
  );
}

/** Leaves out the sentences about flags and field names, for which the page has controls. */
export function withoutFlags(message: string): string {
  const sentences = message.split(/(?<=[.?]) (?=[A-Z])/);
  return sentences
    .filter((sentence, index) => index === 0 || !/ --[a-z]|^A table needs/.test(sentence))
    .join(' ');
}
