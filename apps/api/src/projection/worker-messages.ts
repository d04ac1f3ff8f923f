import type { Position } from '@whocould/domain';
import type { SerializedError, RebuildResult, UpgradeProgress } from '@whocould/projection';

export type WorkerCommand =
  | { kind: 'wake'; tenant: string }
  | { kind: 'rebuild'; tenant: string; ticket: number }
  | { kind: 'stop' };

export type WorkerEvent =
  | { kind: 'advanced'; tenant: string; position: Position }
  | { kind: 'upgrading'; progress: UpgradeProgress }
  | { kind: 'failed'; tenant: string | undefined; failure: SerializedError }
  | { kind: 'rebuilt'; ticket: number; outcome: RebuildResult | SerializedError };
