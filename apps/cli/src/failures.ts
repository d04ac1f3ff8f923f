import { type Candidate, type ErrorCode, type Issue, LedgerError } from '@whocould/domain';
import { printable } from './output/terminal';

export const EXIT = {
  failure: 1,
  badInput: 2,
  notFound: 3,
  conflict: 4,
  unavailable: 5,
  refused: 6,
  needsConfirmation: 7,
  tampered: 8,
  outdated: 9,
  deny: 10,
  unknown: 11,
} as const;

export const EXIT_HELP = `
Exit codes:
   0  answered or done                     5  the store, the server or Qlik is unavailable
   1  an unexpected failure                6  the key was refused
   2  bad usage or input                   7  mass removals need confirming
   3  no such name, or an ambiguous one    8  a verification failed
   4  an event id is in conflict           9  a sound pack predates a corrected rule
  10  deny, and 11 unknown, with --exit-code`;

const EXIT_BY_CODE: Record<ErrorCode, number> = {
  internal: EXIT.failure,
  'invalid-cursor': EXIT.badInput,
  'invalid-events': EXIT.badInput,
  'invalid-request': EXIT.badInput,
  'invalid-settings': EXIT.badInput,
  'too-large': EXIT.badInput,
  'unreadable-input': EXIT.badInput,
  'ambiguous-name': EXIT.notFound,
  'feed-gone': EXIT.notFound,
  'unknown-action': EXIT.notFound,
  'unknown-group': EXIT.notFound,
  'unknown-import': EXIT.notFound,
  'unknown-item': EXIT.notFound,
  'unknown-policy': EXIT.notFound,
  'unknown-space': EXIT.notFound,
  'unknown-tenant': EXIT.notFound,
  'unknown-user': EXIT.notFound,
  'event-conflict': EXIT.conflict,
  'qlik-unavailable': EXIT.unavailable,
  'not-ready': EXIT.unavailable,
  'too-many-streams': EXIT.unavailable,
  'store-busy': EXIT.unavailable,
  'store-too-new': EXIT.unavailable,
  'store-unavailable': EXIT.unavailable,
  'unknown-route': EXIT.unavailable,
  'views-behind': EXIT.unavailable,
  'projection-failed': EXIT.unavailable,
  'views-diverged': EXIT.unavailable,
  'issuer-unavailable': EXIT.unavailable,
  unauthenticated: EXIT.refused,
  forbidden: EXIT.refused,
  'too-many-failures': EXIT.refused,
  tampered: EXIT.tampered,
  'pack-outdated': EXIT.outdated,
};

/** Explains a failure on standard error, and returns its exit code. */
export function report(error: unknown): number {
  if (!(error instanceof LedgerError)) {
    console.error(error);
    return EXIT.failure;
  }
  const { code, message, details } = error;
  const lines = [
    ...(details.errors ?? []).filter(({ line }) => line !== undefined).map(describeIssue),
    `whocould: ${message}`,
    ...(code === 'ambiguous-name' ? (details.candidates ?? []).map(describeCandidate) : []),
  ];
  console.error(lines.map(printable).join('\n'));
  // A newer server may send a code that this release does not know.
  return (EXIT_BY_CODE as Partial<Record<string, number>>)[code] ?? EXIT.failure;
}

export function describeIssue({ line = 0, index = 0, field, message }: Issue): string {
  // The line is enough, unless the events so far outnumber the lines.
  const place = index < line ? `line ${line}` : `line ${line}, event ${index + 1}`;
  return `${place}: ${field === '' ? '' : `${field} `}${message}`;
}

function describeCandidate({ id, name, email }: Candidate): string {
  return `  ${[id, name, email].filter(Boolean).join('  ')}`;
}
