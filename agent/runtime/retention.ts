import type { Journal } from './journal';
import type { Replica } from './replica';

export interface Retention {
  /** Days that the agent has run, not calendar days. */
  days: number;
  entries: number;
}

export const DEFAULT_RETENTION: Retention = { days: 90, entries: 2_000_000 };

/** Deletes old entries of the log. Totals and estimates live on in the checkpoint. Call it hourly. */
export async function applyRetention(
  journal: Journal,
  replica: Replica,
  agentId: string,
  retention: Retention,
): Promise<void> {
  const expired = await journal.use((database) =>
    database.countHour(agentId, Math.ceil(retention.days * 24)),
  );
  const last = Math.max(expired, replica.sequence - retention.entries);
  // In slices, so that commits and acknowledgements get their turn.
  while (await journal.use((database) => database.prune(last))) await new Promise(setImmediate);
}
