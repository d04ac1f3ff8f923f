import type { KeyObject } from 'node:crypto';
import { type DynamicModule, Module } from '@nestjs/common';
import { QueriesModule } from '@whocould/queries';
import { CheckpointService, SIGNING_KEY } from './checkpoint.service';
import { PackService } from './packs/pack.service';

/** Signed checkpoints, proofs and evidence packs. */
@Module({
  imports: [QueriesModule],
  providers: [CheckpointService, PackService],
  exports: [CheckpointService, PackService],
})
export class EvidenceModule {
  static forRoot(signingKey: KeyObject): DynamicModule {
    return { module: EvidenceModule, providers: [{ provide: SIGNING_KEY, useValue: signingKey }] };
  }
}
