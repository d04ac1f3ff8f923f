import { setFlagsFromString } from 'node:v8';

/**
 * For a command that holds much and makes much garbage. Otherwise V8 lets the heap grow to four times what is
 * in use before it collects.
 */
export function limitHeapGrowth(): void {
  setFlagsFromString('--heap-growing-percent=30');
}
