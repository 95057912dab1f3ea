import { eventually } from './project';

/** Starts a gateway server on a free port, and keeps what it reports. */
export async function startLink(t, listen, options = {}) {
  const [observed, results] = [[], []];
  const link = await listen(
    { host: '127.0.0.1', port: 0, region: 'EU868', ...options },
    { observe: (one) => observed.push(one), transmitted: (one) => results.push(one), seen: () => undefined },
  );
  t.teardown(() => link.close());
  return { link, observed, results };
}

/** Takes the oldest item of a list, once there is one. */
export const next = async (list) => list.shift() ?? eventually('a message', () => list.shift(), 20_000);

export function answerTo({ receptions: [{ gatewayId, replyContext }] }, window = {}) {
  return {
    deviceId: 'a',
    gatewayId,
    replyContext,
    phyPayload: '602a1f01fc200000aabbccdd',
    claims: [],
    window: {
      name: 'rx1',
      delayS: 1,
      frequencyHz: 868_300_000,
      dataRate: 3,
      sf: 9,
      bandwidthHz: 125_000,
      powerDbm: 14,
      ...window,
    },
  };
}
