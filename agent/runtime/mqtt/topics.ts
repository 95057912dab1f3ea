const ROOT = 'chirpmeter';

export const DOWNLINK_TOPICS = `${ROOT}/device/+/down`;

/** Users' text stays one level: separators, wildcards and what brokers refuse are %-encoded. */
function level(text: string): string {
  return text.replace(/[/+#%\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/gu, (character) =>
    Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
}

export function deviceTopic(id: string, leaf: 'up' | 'join' | 'estimate' | 'survey'): string {
  return `${ROOT}/device/${level(id)}/${leaf}`;
}

/** Apart from `device/`, so that a subscriber there gets only frames that somebody vouches for. */
export function unverifiedTopic(id: string): string {
  return `${ROOT}/unverified/${level(id)}/up`;
}

export function gatewayTopic(gatewayId: string): string {
  return `${ROOT}/gateway/${level(gatewayId)}/stats`;
}

export function statusTopic(agentName: string): string {
  return `${ROOT}/agent/${level(agentName)}/status`;
}

/** The device that a `down` topic names, or null for any other topic. */
export function deviceOfDownlinkTopic(topic: string): string | null {
  return /^chirpmeter\/device\/([^/]+)\/down$/.exec(topic)?.[1] ?? null;
}

/** A broker answers any other topic by closing the connection, which would stall the outbox for good. */
export function isPublishable(topic: unknown): topic is string {
  return typeof topic === 'string' && /^[^+#\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]{1,2000}$/u.test(topic);
}
