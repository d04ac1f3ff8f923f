import type { Position } from '@whocould/domain';
import type { Failure, Rebuilt } from '@whocould/projection';

export type ToWorker =
  | { kind: 'wake'; tenant: string }
  | { kind: 'rebuild'; tenant: string; ticket: number }
  | { kind: 'stop' };

export type FromWorker =
  | { kind: 'advanced'; tenant: string; position: Position }
  | { kind: 'failed'; tenant: string | undefined; failure: Failure }
  | { kind: 'rebuilt'; ticket: number; outcome: Rebuilt | Failure };
