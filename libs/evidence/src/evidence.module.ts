import type { KeyObject } from 'node:crypto';
import { type DynamicModule, Module } from '@nestjs/common';
import { QueriesModule } from '@whocould/queries';
import { Checkpoints, SIGNING_KEY } from './checkpoints';
import { Packs } from './packs/make-pack';

/** Signed checkpoints, proofs and evidence packs. */
@Module({
  imports: [QueriesModule],
  providers: [Checkpoints, Packs],
  exports: [Checkpoints, Packs],
})
export class EvidenceModule {
  static forRoot(signingKey: KeyObject): DynamicModule {
    return { module: EvidenceModule, providers: [{ provide: SIGNING_KEY, useValue: signingKey }] };
  }
}
