import type { Chunks } from '@whocould/storage';
import type { Received } from './reading/read-json';

export const INPUT_FORMATS = Symbol('INPUT_FORMATS');

/** The way in which another system packs its events into files and messages. */
export interface InputFormat {
  /** Replaces the system's containers by the events in them, oldest first. Anything else passes through. */
  unwrap(input: Chunks<Received>): Chunks<Received>;
  /** The first event in one of the system's containers, or else the value itself. */
  firstItemOf(value: unknown): unknown;
  /** Explains why a value of this system is not an event, if it is such a value. */
  refusalOf(value: unknown): string | undefined;
}
