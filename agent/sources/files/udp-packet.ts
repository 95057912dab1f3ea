// The UDP payload of a packet that tcpdump caught between a gateway and its server.

/** By link type: BSD loopback, Ethernet, raw IP, Linux "any" in both versions, raw IPv4 and IPv6. */
const LINK_HEADER_BYTES: Record<number, number> = { 0: 4, 1: 14, 101: 0, 113: 16, 276: 20, 228: 0, 229: 0 };
const ETHERNET = 1;
const VLAN_TAG = 0x8100;
const IPV6_HEADER_BYTES = 40;
const UDP_HEADER_BYTES = 8;
const UDP = 17;

/** Null for any other packet, and for a fragment. */
export function udpPayloadOf(linkType: number, packet: Buffer): Buffer | null {
  const linkBytes = LINK_HEADER_BYTES[linkType];
  if (linkBytes === undefined || packet.length < linkBytes + 32) return null;
  const isTagged = linkType === ETHERNET && packet.readUInt16BE(12) === VLAN_TAG;
  const ip = packet.subarray(linkBytes + (isTagged ? 4 : 0));
  const version = ip.readUInt8(0) >> 4;
  const isWholeV4 = version === 4 && ip[9] === UDP && (ip.readUInt16BE(6) & 0x3fff) === 0;
  if (!isWholeV4 && !(version === 6 && ip[6] === UDP)) return null;
  const udp = ip.subarray(isWholeV4 ? 4 * (ip.readUInt8(0) & 0xf) : IPV6_HEADER_BYTES);
  return udp.length < UDP_HEADER_BYTES ? null : udp.subarray(UDP_HEADER_BYTES, udp.readUInt16BE(4));
}
