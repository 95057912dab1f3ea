import type { WhatIf } from '../analysis/report';

/** What is asked of every link. A one-file report carries the answers; the live page can vary the numbers. */
export const WHAT_IFS = {
  moreDevices: { extraDevices: 500 },
  lessPower: { powerDb: -6 },
  betterGateway: { receiver: 'multi-capture' },
} as const satisfies Record<string, WhatIf>;
