/**
 * The version of what events mean, and of the views that follow from them. Raise it when a release
 * accepts an event that the last would misread, or works out other rows from the same log.
 */
export const PROJECTOR_VERSION = 2;
