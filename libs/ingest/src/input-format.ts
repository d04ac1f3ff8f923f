import type { Chunks } from '@whocould/storage';
import type { InputItem } from './input/read-json';

export const INPUT_FORMATS = Symbol('INPUT_FORMATS');

/** The way in which another system packs its events into files and messages. */
export interface InputFormat {
  /** Replaces the system's containers by the events in them, oldest first. Anything else passes through. */
  unwrap(input: Chunks<InputItem>): Chunks<InputItem>;
  /** The first event in one of the system's containers, or else the value itself. */
  firstItemOf(value: unknown): unknown;
  /** If the value comes from this system but is not an event, the message to reject it with. */
  rejectionReason(value: unknown): string | undefined;
}
