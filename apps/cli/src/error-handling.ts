import {
  type NameCandidate,
  type ErrorCode,
  type ValidationIssue,
  LedgerError,
} from '@whocould/domain';
import { escapeForTerminal } from './output/terminal';

export const EXIT_CODES = {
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
   4  an id in conflict, a closed review   9  a valid pack predates a corrected rule
  10  deny, and 11 unknown, with --exit-code`;

const EXIT_BY_CODE: Record<ErrorCode, number> = {
  internal: EXIT_CODES.failure,
  'invalid-cursor': EXIT_CODES.badInput,
  'invalid-events': EXIT_CODES.badInput,
  'invalid-request': EXIT_CODES.badInput,
  'invalid-settings': EXIT_CODES.badInput,
  'too-large': EXIT_CODES.badInput,
  'unreadable-input': EXIT_CODES.badInput,
  'ambiguous-name': EXIT_CODES.notFound,
  'feed-gone': EXIT_CODES.notFound,
  'erasure-unfinished': EXIT_CODES.unavailable,
  'unknown-action': EXIT_CODES.notFound,
  'unknown-group': EXIT_CODES.notFound,
  'unknown-import': EXIT_CODES.notFound,
  'unknown-item': EXIT_CODES.notFound,
  'unknown-policy': EXIT_CODES.notFound,
  'unknown-review': EXIT_CODES.notFound,
  'unknown-space': EXIT_CODES.notFound,
  'unknown-tenant': EXIT_CODES.notFound,
  'unknown-user': EXIT_CODES.notFound,
  'event-conflict': EXIT_CODES.conflict,
  'review-closed': EXIT_CODES.conflict,
  'qlik-unavailable': EXIT_CODES.unavailable,
  'not-ready': EXIT_CODES.unavailable,
  'too-many-streams': EXIT_CODES.unavailable,
  'store-busy': EXIT_CODES.unavailable,
  'store-too-new': EXIT_CODES.unavailable,
  'store-unavailable': EXIT_CODES.unavailable,
  'unknown-route': EXIT_CODES.unavailable,
  'views-behind': EXIT_CODES.unavailable,
  'projection-failed': EXIT_CODES.unavailable,
  'views-diverged': EXIT_CODES.unavailable,
  'issuer-unavailable': EXIT_CODES.unavailable,
  unauthenticated: EXIT_CODES.refused,
  forbidden: EXIT_CODES.refused,
  'too-many-failures': EXIT_CODES.refused,
  tampered: EXIT_CODES.tampered,
  'pack-outdated': EXIT_CODES.outdated,
};

/** A refusal that comes with a command to try instead. */
export class RefusalWithCommand extends LedgerError {
  constructor(
    { code, message, details }: LedgerError,
    readonly command: string,
  ) {
    super(code, message, details);
  }
}

/** Explains a failure on standard error, and returns its exit code. */
export function reportError(error: unknown): number {
  if (!(error instanceof LedgerError)) {
    console.error(error);
    return EXIT_CODES.failure;
  }
  const { code, message, details } = error;
  const lines = [
    ...(details.errors ?? []).filter(({ line }) => line !== undefined).map(formatIssue),
    `whocould: ${message}`,
    ...(code === 'ambiguous-name' ? (details.candidates ?? []).map(formatCandidate) : []),
    ...(error instanceof RefusalWithCommand
      ? ['Check this command, fill in any word in capitals, and try it:', `  ${error.command}`]
      : []),
  ];
  console.error(lines.map(escapeForTerminal).join('\n'));
  // A newer server may send a code that this release does not know.
  return (EXIT_BY_CODE as Partial<Record<string, number>>)[code] ?? EXIT_CODES.failure;
}

export function formatIssue({ line = 0, index = 0, field, message }: ValidationIssue): string {
  // The line number is enough, unless lines hold more than one event.
  const place = index < line ? `line ${line}` : `line ${line}, event ${index + 1}`;
  return `${place}: ${field === '' ? '' : `${field} `}${message}`;
}

function formatCandidate({ id, name, email }: NameCandidate): string {
  return `  ${[id, name, email].filter(Boolean).join('  ')}`;
}
