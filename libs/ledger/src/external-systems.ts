// The one place that names the other systems whose events the ledger takes as they are.
import { EventParser, type EventTranslator } from '@whocould/events';
import type { InputFormat } from '@whocould/ingest';
import { QlikInputFormat, QlikTranslator } from '@whocould/qlik';

export const TRANSLATORS: readonly EventTranslator[] = [new QlikTranslator()];
export const EXTERNAL_INPUT_FORMATS: readonly InputFormat[] = [new QlikInputFormat()];

/** For code that runs before or without the modules, such as opening the store. */
export const eventParser = new EventParser(TRANSLATORS);
