import type { KeyObject } from 'node:crypto';
import type { INestApplicationContext } from '@nestjs/common';
import { LazyModuleLoader, NestFactory } from '@nestjs/core';
import { EventCatalog, EventsModule } from '@whocould/events';
import { Checkpoints, EvidenceModule, Packs } from '@whocould/evidence';
import { type OpenOptions, Store, type StoreSettings } from '@whocould/storage';
import { LedgerModule, type LedgerOptions } from './ledger.module';
import { eventParser, TRANSLATORS } from './other-systems';

const QUIET = { logger: false, abortOnError: false } as const;

export function openStore(settings: StoreSettings, options?: OpenOptions): Promise<Store> {
  return Store.open(settings, eventParser, options);
}

/** Starts the modules without a server. */
export function createLedgerContext(options: LedgerOptions): Promise<INestApplicationContext> {
  return NestFactory.createApplicationContext(LedgerModule.forRoot(options), QUIET);
}

/** Adds the evidence module to a running context. It is apart because it needs the signing key, which most commands must not make. */
export async function loadEvidence(
  context: INestApplicationContext,
  signingKey: KeyObject,
): Promise<{ checkpoints: Checkpoints; packs: Packs }> {
  const module = await context
    .get(LazyModuleLoader)
    .load(() => EvidenceModule.forRoot(signingKey), { logger: false });
  return { checkpoints: module.get(Checkpoints), packs: module.get(Packs) };
}

/** For work that needs the meaning of events but no store, such as verifying a pack. */
export async function loadEventCatalog(): Promise<EventCatalog> {
  return (await NestFactory.createApplicationContext(EventsModule.forRoot(TRANSLATORS), QUIET)).get(
    EventCatalog,
  );
}
