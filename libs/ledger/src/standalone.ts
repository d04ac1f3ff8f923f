import type { KeyObject } from 'node:crypto';
import type { INestApplicationContext } from '@nestjs/common';
import { LazyModuleLoader, NestFactory } from '@nestjs/core';
import { EventCatalog, EventsModule } from '@whocould/events';
import { CheckpointService, EvidenceModule, PackService } from '@whocould/evidence';
import { type StoreOpenOptions, Store, type StoreSettings } from '@whocould/storage';
import { LedgerModule, type LedgerOptions } from './ledger.module';
import { eventParser, TRANSLATORS } from './external-systems';

const QUIET_CONTEXT_OPTIONS = { logger: false, abortOnError: false } as const;

export function openStore(settings: StoreSettings, options?: StoreOpenOptions): Promise<Store> {
  return Store.open(settings, eventParser, options);
}

/** Starts the modules without a server. */
export function createLedgerContext(options: LedgerOptions): Promise<INestApplicationContext> {
  return NestFactory.createApplicationContext(LedgerModule.forRoot(options), QUIET_CONTEXT_OPTIONS);
}

/** Loads the evidence module lazily, because it needs the signing key, which most commands must not create. */
export async function loadEvidence(
  context: INestApplicationContext,
  signingKey: KeyObject,
): Promise<{ checkpoints: CheckpointService; packs: PackService }> {
  const module = await context
    .get(LazyModuleLoader)
    .load(() => EvidenceModule.forRoot(signingKey), { logger: false });
  return { checkpoints: module.get(CheckpointService), packs: module.get(PackService) };
}

/** For work that needs the meaning of events but no store, such as verifying a pack. */
export async function loadEventCatalog(): Promise<EventCatalog> {
  return (
    await NestFactory.createApplicationContext(
      EventsModule.forRoot(TRANSLATORS),
      QUIET_CONTEXT_OPTIONS,
    )
  ).get(EventCatalog);
}
