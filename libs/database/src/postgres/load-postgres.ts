/** Loads PostgreSQL's client only where it is configured, so that other commands start quickly. */
export function loadPostgres(): Promise<typeof import('./postgres-database')> {
  return import('./postgres-database');
}
