/**
 * The version of the projection logic. Raise it when a release accepts an event that the previous one would
 * misread, or computes different rows from the same log.
 */
export const PROJECTOR_VERSION = 2;
